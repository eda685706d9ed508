# The twin test. `make check-twin` runs a slice, and `make test-twin` 1,000,000 statements. Both take
# SEED=N, COUNT=N rounds, WITHOUT=FAMILY,FAMILY and KEEP_GOING=1: see docs/testing.md.

TWIN := $(BUILD)/twin
TWIN_SOURCES := test/model/twin.c $(wildcard test/model/twin/*.c test/model/common/*.c)

run_twin = $(TWIN) --extension $(EXTENSION) $(SEED:%=--seed %) --count $(or $(COUNT),$(1)) \
  $(WITHOUT:%=--without %) $(if $(KEEP_GOING),--keep-going)

$(TWIN): $(call test_objects,$(TWIN_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-twin
.PHONY: check-twin test-twin
check-twin: $(EXTENSION) $(TWIN)
	@$(call run_twin,60)

test-twin: $(EXTENSION) $(TWIN)
	@$(call run_twin,5300)
