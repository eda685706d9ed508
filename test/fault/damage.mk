# Stored tables that were damaged or edited by hand.

DAMAGE := $(BUILD)/fault-damage

$(DAMAGE): $(call test_objects,test/fault/damage.c $(wildcard test/fault/common/*.c)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-damage
.PHONY: check-damage test-damage
check-damage: $(EXTENSION) $(DAMAGE)
	@$(DAMAGE) $(EXTENSION) share=80

test-damage: $(EXTENSION) $(DAMAGE)
	@$(DAMAGE) $(EXTENSION)
