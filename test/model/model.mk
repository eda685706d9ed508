# The model test. `make check-model SEED=1000 COUNT=50` runs other or more rounds, and
# `make test-model` over 1,000,000 operations.

MODEL := $(BUILD)/model
MODEL_SOURCES := test/model/model.c $(wildcard test/model/model/*.c)

$(MODEL): $(call test_objects,$(MODEL_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-model
.PHONY: check-model test-model
check-model: $(EXTENSION) $(MODEL)
	@$(MODEL) --extension $(EXTENSION) $(SEED:%=--seed %) $(COUNT:%=--count %)

test-model: $(EXTENSION) $(MODEL)
	@$(MODEL) --extension $(EXTENSION) $(SEED:%=--seed %) --count $(or $(COUNT),3400)
