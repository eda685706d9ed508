# The twin test. `make check-twin` runs a slice, and `make test-twin` 1,000,000 statements. Both take
# SEED=N, COUNT=N rounds, WITHOUT=FAMILY,FAMILY and KEEP_GOING=1: see docs/testing.md.

TWIN := $(BUILD)/twin
TWIN_SOURCES := test/model/twin.c $(wildcard test/model/twin/*.c)

# Together, these families meet differences that docs/limits.md lists and the test does not excuse.
# So it runs once without each set.
WITHOUT_RELATIONS := foreign-keys,raise
WITHOUT_TRIGGERS := audit,triggers,raise,natural-keys,null-keys,cycles

run_twin = $(TWIN) --extension $(EXTENSION) $(SEED:%=--seed %) --count $(or $(COUNT),$(1)) \
  $(if $(filter-out none,$(2)),--without $(2)) $(if $(KEEP_GOING),--keep-going)

$(TWIN): $(call test_objects,$(TWIN_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-twin-triggers check-twin-relations
.PHONY: check-twin check-twin-triggers check-twin-relations test-twin
check-twin: check-twin-triggers check-twin-relations

check-twin-triggers: $(EXTENSION) $(TWIN)
	@$(call run_twin,30,$(or $(WITHOUT),$(WITHOUT_RELATIONS)))

check-twin-relations: $(EXTENSION) $(TWIN)
	@$(call run_twin,30,$(or $(WITHOUT),$(WITHOUT_TRIGGERS)))

test-twin:
	@$(MAKE) --no-print-directory check-twin COUNT=$(or $(COUNT),2500)
