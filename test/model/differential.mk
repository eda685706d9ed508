# The differential test. `make check-differential SEED=1000 COUNT=5000` runs other or more rounds.

DIFFERENTIAL := $(BUILD)/differential
DIFFERENTIAL_SOURCES := test/model/differential.c $(wildcard test/model/differential/*.c)

$(DIFFERENTIAL): $(call test_objects,$(DIFFERENTIAL_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-differential
.PHONY: check-differential
check-differential: $(EXTENSION) $(DIFFERENTIAL)
	@$(DIFFERENTIAL) --extension $(EXTENSION) $(SEED:%=--seed %) $(COUNT:%=--count %)
