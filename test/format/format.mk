# Runs undo.test on the database of each stored format, N.db, and then N.test if there is one.
#
# `make format-fixture FORMAT=N` writes N.db from write.sql and N.sql, with the sqlite3 shell. Never
# write that of a released format again.

FORMAT_TESTS := $(patsubst test/%.db,$(BUILD)/%.test,$(wildcard test/format/*.db))

$(FORMAT_TESTS): $(BUILD)/%.test: test/%.db $(wildcard test/format/*.test)
	@mkdir -p $(@D)
	@sed 's|$$FIXTURE|$<|' test/format/undo.test $(wildcard test/$*.test) >$@

CHECKS += check-format
.PHONY: check-format format-fixture
check-format: $(EXTENSION) $(RUNNER) $(FORMAT_TESTS)
	@$(RUNNER) --extension $(EXTENSION) $(FORMAT_TESTS)

format-fixture: $(EXTENSION)
	@grep -q 'FORMAT_VERSION = $(FORMAT),' ext/catalog/catalog.h || \
	  { echo 'FORMAT must be the FORMAT_VERSION of ext/catalog/catalog.h'; exit 1; }
	@rm -f $(BUILD)/fixture.db
	@sqlite3 -bail $(BUILD)/fixture.db '.load $(EXTENSION)' '.read test/format/write.sql' \
	  '.read test/format/$(FORMAT).sql' VACUUM >/dev/null
	@mv $(BUILD)/fixture.db test/format/$(FORMAT).db
