# Fault injection. FAULTS takes the arguments that test/fault/sweep.c lists.

SWEEP := $(BUILD)/fault-sweep
SWEEP_SOURCES := test/fault/sweep.c $(wildcard $(patsubst %,test/fault/%/*.c,sweep inject common))
FAULTS ?= sites=6 points=10

$(SWEEP): $(call test_objects,$(SWEEP_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST) -ldl

CHECKS += check-faults
.PHONY: check-faults test-faults test-faults-sanitize
check-faults: $(EXTENSION) $(SWEEP)
	@$(SWEEP) $(EXTENSION) points=2 share=12

test-faults: $(EXTENSION) $(SWEEP)
	@$(SWEEP) $(EXTENSION) $(FAULTS)

test-faults-sanitize:
	@UBSAN_OPTIONS=print_stacktrace=1 $(MAKE) --no-print-directory test-faults \
	  BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)'
