# Power cuts. `make test-power CUTS=5000 SEED=2` makes more or other ones.

POWER := $(BUILD)/fault-power
POWER_SOURCES := test/fault/power.c $(wildcard test/fault/power/*.c test/fault/common/*.c)
RUN_POWER = $(POWER) $(EXTENSION) format1=$(abspath test/format/1.db)

$(POWER): $(call test_objects,$(POWER_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-power
.PHONY: check-power test-power
check-power: $(EXTENSION) $(POWER)
	@$(RUN_POWER) cuts=40 share=5

test-power: $(EXTENSION) $(POWER)
	@$(RUN_POWER) $(CUTS:%=cuts=%) $(SEED:%=seed=%)
