# The tests. docs/testing.md describes the targets.
#
# Another .mk file adds a test to `make check` with `CHECKS += its-target`. A C program under test/
# depends on $(call test_objects,ITS SOURCES) and $(TEST_SUPPORT), and links with $(LINK_TEST).

SQLITE_LIBS ?= -lsqlite3
TEST_CPPFLAGS := -D_XOPEN_SOURCE=700 -D_DARWIN_C_SOURCE
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

test_objects = $(patsubst %.c,$(BUILD)/test-obj/%.o,$(1))
TEST_SUPPORT := $(call test_objects,$(wildcard test/support/*.c))
LINK_TEST = $(CC) $(CFLAGS) -o $@ $(filter %.o,$^) $(LDFLAGS) $(SQLITE_LIBS) -lm
RUNNER := $(BUILD)/runner
SQL_TESTS ?= $(sort $(wildcard test/sql/*.test))

$(BUILD)/test-obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(TEST_CPPFLAGS) -I. -MMD -MP -c -o $@ $<

-include $(wildcard $(BUILD)/test-obj/test/*/*.d $(BUILD)/test-obj/test/*/*/*.d)

$(RUNNER): $(call test_objects,$(wildcard test/runner/*.c)) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-runner check-sql check-sql-untrusted check-exports
.PHONY: test check test-sanitize test-corpus
.PHONY: check-runner check-sql check-sql-untrusted check-exports

test:
	@scripts/install-deps.sh build
	@$(MAKE) --no-print-directory check

# The recipe is expanded after every file is read, so it sees all of CHECKS.
check: $(EXTENSION) $(RUNNER)
	@MAKE='$(MAKE)' test/run-checks.sh $(CHECKS)

# SANITIZE tells other .mk files that a host built without the sanitizers cannot load this library.
test-sanitize:
	@UBSAN_OPTIONS=print_stacktrace=1 $(MAKE) --no-print-directory check SANITIZE=1 \
	  BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)'

test-corpus: $(EXTENSION) $(RUNNER)
	@test/runner/corpus.sh $(RUNNER) $(EXTENSION) "$(CORPUS)"

check-runner: $(RUNNER)
	@test/runner/self-test.sh $(RUNNER) $(EXTENSION)

check-sql: $(EXTENSION) $(RUNNER)
	@$(RUNNER) --extension $(EXTENSION) $(SQL_TESTS)

check-sql-untrusted: $(EXTENSION) $(RUNNER)
	@$(RUNNER) --extension $(EXTENSION) --untrusted $(SQL_TESTS)

check-exports: $(EXTENSION)
	@CC='$(CC)' test/exports.sh $(EXTENSION) ext/tombstone.h
