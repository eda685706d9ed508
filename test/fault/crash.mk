# Crashes. `make test-crash KILLS=1000 SEED=2` makes more or other ones.

CRASH := $(BUILD)/fault-crash
CRASH_SOURCES := test/fault/crash.c $(wildcard test/fault/inject/*.c test/fault/common/*.c)

$(CRASH): $(call test_objects,$(CRASH_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-crash
.PHONY: check-crash test-crash
check-crash: $(EXTENSION) $(CRASH)
	@$(CRASH) $(EXTENSION) kills=20

test-crash: $(EXTENSION) $(CRASH)
	@$(CRASH) $(EXTENSION) $(KILLS:%=kills=%) $(SEED:%=seed=%)
