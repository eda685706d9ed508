# `make test-released` holds today's library to the last release, which it builds from the history.

# It wrote stored format 1.
RELEASED_COMMIT := 89524dbfd6a7fa64726bdaef83f951e161525550
RELEASED := $(BUILD)/released/$(shell printf '%.7s' $(RELEASED_COMMIT))
RELEASED_EXTENSION := $(RELEASED)/build/tombstone.$(SUFFIX)

$(RELEASED)/Makefile:
	@test/released/extract.sh $(RELEASED_COMMIT) $(@D)

# Its own Makefile says which of its pages have examples.
$(RELEASED_EXTENSION): $(RELEASED)/Makefile
	@printf 'pages: $$(PAGE_TESTS)\n' >$(RELEASED)/pages.mk
	@$(MAKE) --silent --no-print-directory -C $(RELEASED) -f Makefile -f pages.mk \
	  BUILD=build CFLAGS=-O0 WERROR= pages all

.PHONY: released-extension
released-extension: $(RELEASED_EXTENSION)

.PHONY: test-released released-comparison released-records released-files
test-released: $(EXTENSION) $(RUNNER) $(RELEASED_EXTENSION)
	@MAKE='$(MAKE)' test/run-checks.sh released-comparison released-records released-files

released-comparison: $(EXTENSION) $(RUNNER)
	@test/released/self-test.sh $(RUNNER) $(EXTENSION)

released-records: $(EXTENSION) $(RUNNER) $(RELEASED_EXTENSION)
	@test/released/records.sh $(RUNNER) $(EXTENSION) $(RELEASED) test/released/differences.txt

released-files: $(EXTENSION) $(RUNNER) $(RELEASED_EXTENSION)
	@$(RUNNER) --extension $(EXTENSION) --released $(RELEASED_EXTENSION) \
	  $(sort $(wildcard test/released/files/*.test))
