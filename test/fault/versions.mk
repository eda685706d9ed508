# `make test-current` runs the quick tests on the newest and the oldest SQLite that we support. Their
# sources come with these releases of npm's better-sqlite3. The same programs run on each, by way of
# LD_LIBRARY_PATH, so this is for Linux.

NEWEST_SQLITE_PACKAGE ?= better-sqlite3@12
OLDEST_SQLITE_PACKAGE ?= better-sqlite3@7.5.1
VERSIONS := $(BUILD)/versions

# The checks that are C programs, which take their SQLite from the library path.
LIBRARY_CHECKS = $(filter check-sql% check-differential check-model check-faults check-crash \
  check-load check-embedding check-damage check-limits check-adoption,$(CHECKS))

$(VERSIONS)/newest/sqlite3.c:
	@test/fault/fetch-sqlite.sh $(NEWEST_SQLITE_PACKAGE) $(@D) 3053000 3999999

$(VERSIONS)/oldest/sqlite3.c:
	@test/fault/fetch-sqlite.sh $(OLDEST_SQLITE_PACKAGE) $(@D) 3038000 3038999

$(VERSIONS)/%/libsqlite3.so.0: $(VERSIONS)/%/sqlite3.c
	$(CC) -O0 -w -shared -fPIC -DHAVE_USLEEP -DSQLITE_ENABLE_FTS5 -DSQLITE_ENABLE_RTREE \
	  -DSQLITE_ENABLE_MATH_FUNCTIONS -o $@ $< -pthread -ldl -lm

$(VERSIONS)/print-version: $(call test_objects,test/fault/print_version.c)
	@mkdir -p $(@D)
	$(LINK_TEST)

.PHONY: test-current test-sqlite-newest test-sqlite-oldest
test-current: $(VERSIONS)/newest/libsqlite3.so.0 $(VERSIONS)/oldest/libsqlite3.so.0
	@MAKE='$(MAKE)' test/run-checks.sh test-sqlite-newest test-sqlite-oldest

test-sqlite-newest test-sqlite-oldest: test-sqlite-%: $(VERSIONS)/%/libsqlite3.so.0 \
  $(VERSIONS)/print-version
	@MAKE='$(MAKE)' test/fault/on-sqlite.sh $(<D) $(VERSIONS)/print-version $(LIBRARY_CHECKS)
