# Many connections on one file. `make test-load ROUNDS=5000 SEED=2` makes more or other moves.

LOAD := $(BUILD)/fault-load
LOAD_SOURCES := test/fault/load.c test/fault/inject/cases.c \
  $(wildcard test/fault/load/*.c test/fault/common/*.c)

$(LOAD): $(call test_objects,$(LOAD_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST) -pthread

CHECKS += check-load
.PHONY: check-load test-load test-threads
check-load: $(EXTENSION) $(LOAD)
	@$(LOAD) $(EXTENSION) rounds=15

test-load: $(EXTENSION) $(LOAD)
	@$(LOAD) $(EXTENSION) $(ROUNDS:%=rounds=%) $(SEED:%=seed=%) $(ONLY:%=only=%)

# SQLite is not built for TSan, which would see its copies of the WAL index but not its barriers.
test-threads:
	@TSAN_OPTIONS='halt_on_error=1 ignore_noninstrumented_modules=1' \
	  $(MAKE) --no-print-directory test-load ONLY=threads ROUNDS=$(or $(ROUNDS),50) \
	  BUILD=$(BUILD)/threads CFLAGS='-O0 -g -fsanitize=thread'
