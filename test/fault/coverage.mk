# `make coverage` measures the lines of ext/ and vtab/ that the quick tests run.

GCOV ?= gcov
LEAST_COVERAGE := 95
COVERAGE := $(BUILD)/coverage

.PHONY: coverage coverage-run
coverage:
	@$(MAKE) --no-print-directory coverage-run BUILD=$(COVERAGE) CFLAGS='-O0 --coverage'

coverage-run: $(EXTENSION)
	@find $(BUILD) -name '*.gcda' -exec rm {} +
	@MAKE='$(MAKE)' test/run-checks.sh $(LIBRARY_CHECKS)
	@LC_ALL=C $(GCOV) --no-output $(OBJECTS) | \
	  awk -v least=$(LEAST_COVERAGE) -v files=$(words $(OBJECTS)) -f test/fault/coverage.awk
