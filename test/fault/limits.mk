# The documented limits.

LIMITS := $(BUILD)/fault-limits

$(LIMITS): $(call test_objects,test/fault/limits.c $(wildcard test/fault/common/*.c)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-limits
.PHONY: check-limits test-limits
check-limits: $(EXTENSION) $(LIMITS)
	@$(LIMITS) $(EXTENSION) tables=0

test-limits: $(EXTENSION) $(LIMITS)
	@$(LIMITS) $(EXTENSION)
