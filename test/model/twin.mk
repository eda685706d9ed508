# The twin test. `make check-twin` runs a slice, and `make test-twin` 1,000,000 statements. Both take
# SEED=N, COUNT=N rounds, WITHOUT=FAMILY,FAMILY and KEEP_GOING=1: see docs/testing.md.

TWIN := $(BUILD)/twin
TWIN_SOURCES := test/model/twin.c $(wildcard test/model/twin/*.c)
RUN_TWIN = $(TWIN) --extension $(EXTENSION) $(SEED:%=--seed %) $(WITHOUT:%=--without %) \
  $(if $(KEEP_GOING),--keep-going) 

$(TWIN): $(call test_objects,$(TWIN_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

.PHONY: check-twin test-twin
check-twin: $(EXTENSION) $(TWIN)
	@$(RUN_TWIN) $(COUNT:%=--count %)

test-twin: $(EXTENSION) $(TWIN)
	@$(RUN_TWIN) --count $(or $(COUNT),5000)
