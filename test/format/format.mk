# Runs undo.test on the database of each released format.

FORMAT_TESTS := $(patsubst test/%.db,$(BUILD)/%.test,$(wildcard test/format/*.db))

$(FORMAT_TESTS): $(BUILD)/%.test: test/%.db test/format/undo.test
	@mkdir -p $(@D)
	@sed 's|$$FIXTURE|$<|' test/format/undo.test >$@

CHECKS += check-format
.PHONY: check-format
check-format: $(EXTENSION) $(RUNNER) $(FORMAT_TESTS)
	@$(RUNNER) --extension $(EXTENSION) $(FORMAT_TESTS)
