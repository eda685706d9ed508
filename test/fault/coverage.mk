# `make coverage` measures the lines of ext/ and vtab/ that the quick tests run.

GCOV ?= gcov
LEAST_COVERAGE := 95
COVERAGE := $(BUILD)/coverage
COVERED := $(OBJECTS) $(COMMAND_OBJECTS)

.PHONY: coverage coverage-run
coverage:
	@$(MAKE) --no-print-directory coverage-run BUILD=$(COVERAGE) CFLAGS='-O0 --coverage'

coverage-run: $(EXTENSION)
	@find $(BUILD) -name '*.gcda' -exec rm {} +
	@MAKE='$(MAKE)' test/run-checks.sh $(LIBRARY_CHECKS) $(CLI_CHECKS)
	@LC_ALL=C $(GCOV) --no-output $(COVERED) | \
	  awk -v least=$(LEAST_COVERAGE) -v files=$(words $(COVERED)) -f test/fault/coverage.awk
