# The test of exact undo. `make check-exact SEED=1000 COUNT=50` runs other or more rounds, and
# `make test-exact` about 300,000 steps.

EXACT := $(BUILD)/exact
EXACT_SOURCES := test/model/exact.c $(wildcard test/model/exact/*.c test/model/common/*.c)

$(EXACT): $(call test_objects,$(EXACT_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-exact
.PHONY: check-exact test-exact
check-exact: $(EXTENSION) $(EXACT)
	@$(EXACT) --extension $(EXTENSION) $(SEED:%=--seed %) $(COUNT:%=--count %)

test-exact: $(EXTENSION) $(EXACT)
	@$(EXACT) --extension $(EXTENSION) $(SEED:%=--seed %) --count $(or $(COUNT),1800)
