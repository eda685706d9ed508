# The adoption test. `make check-adoption SEED=1000 COUNT=5000` runs other or more rounds.

ADOPTION := $(BUILD)/adoption
ADOPTION_SOURCES := test/model/adoption.c $(wildcard test/model/adoption/*.c)

$(ADOPTION): $(call test_objects,$(ADOPTION_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-adoption
.PHONY: check-adoption
check-adoption: $(EXTENSION) $(ADOPTION)
	@$(ADOPTION) --extension $(EXTENSION) $(SEED:%=--seed %) $(COUNT:%=--count %)
