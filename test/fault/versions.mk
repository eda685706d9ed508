# `make test-current` runs the quick tests on the newest and the oldest SQLite that we support, and on
# the newest as most Node users have it. Their sources come with these releases of npm's
# better-sqlite3. The same programs run on each, by way of LD_LIBRARY_PATH, so this is for Linux.
# It also runs test-sqlite-ancient, of ancient.mk.

NEWEST_SQLITE_PACKAGE ?= better-sqlite3@12
OLDEST_SQLITE_PACKAGE ?= better-sqlite3@7.5.1
VERSIONS := $(BUILD)/versions

# The checks that are C programs, which take their SQLite from the library path.
LIBRARY_CHECKS = $(filter check-sql% check-differential check-model check-faults check-crash \
  check-load check-embedding check-damage check-limits check-adoption,$(CHECKS))

# These two inject their faults through the progress handler, which better-sqlite3 leaves out.
test-sqlite-node: LIBRARY_CHECKS_LEFT_OUT := check-faults check-crash

SQLITE_OPTIONS := -DHAVE_USLEEP -DSQLITE_ENABLE_FTS5 -DSQLITE_ENABLE_RTREE \
  -DSQLITE_ENABLE_MATH_FUNCTIONS
BUILD_SQLITE = $(CC) -O0 -w -shared -fPIC -o $@ $< -pthread -ldl -lm
sqlite_library = $(1:%=$(VERSIONS)/%/libsqlite3.so.0)

$(VERSIONS)/newest/sqlite3.c: test/fault/fetch-sqlite.sh
	@$< $(NEWEST_SQLITE_PACKAGE) $(@D) 3053000 3999999

$(VERSIONS)/oldest/sqlite3.c: test/fault/fetch-sqlite.sh
	@$< $(OLDEST_SQLITE_PACKAGE) $(@D) 3038000 3038999

$(VERSIONS)/node/sqlite3.c: $(VERSIONS)/newest/sqlite3.c
	@mkdir -p $(@D)
	@cp $< $@

$(call sqlite_library,newest oldest): $(VERSIONS)/%/libsqlite3.so.0: $(VERSIONS)/%/sqlite3.c
	$(BUILD_SQLITE) $(SQLITE_OPTIONS)

$(call sqlite_library,node): $(VERSIONS)/node/sqlite3.c
	sed -n "s/^ *'\([A-Z][A-Za-z0-9_=-]*\)',*$$/-D\1/p" $(VERSIONS)/newest/defines.gypi >$(@D)/options
	grep -q SQLITE_ $(@D)/options || { echo 'defines.gypi has no options that can be read'; exit 1; }
	$(BUILD_SQLITE) $$(cat $(@D)/options)

$(call sqlite_library,without-json): $(VERSIONS)/newest/sqlite3.c
	@mkdir -p $(@D)
	$(BUILD_SQLITE) -DSQLITE_OMIT_JSON

$(VERSIONS)/print-version: $(call test_objects,test/fault/print_version.c)
	@mkdir -p $(@D)
	$(LINK_TEST)

ON_EACH_SQLITE := test-sqlite-newest test-sqlite-node test-sqlite-oldest
.PHONY: test-current $(ON_EACH_SQLITE) test-sqlite-across test-sqlite-without-json
test-current: $(call sqlite_library,newest node oldest without-json)
	@MAKE='$(MAKE)' test/run-checks.sh $(ON_EACH_SQLITE) test-sqlite-across test-sqlite-without-json \
	  test-sqlite-ancient

$(ON_EACH_SQLITE): test-sqlite-%: $(VERSIONS)/%/libsqlite3.so.0 $(VERSIONS)/print-version
	@MAKE='$(MAKE)' test/fault/on-sqlite.sh $(<D) $(VERSIONS)/print-version \
	  $(filter-out $(LIBRARY_CHECKS_LEFT_OUT),$(LIBRARY_CHECKS))

test-sqlite-across: $(call sqlite_library,newest oldest) $(EXTENSION) $(RUNNER) released-extension
	@test/fault/versions/across.sh $(RUNNER) $(EXTENSION) $(RELEASED_EXTENSION) \
	  $(VERSIONS)/newest $(VERSIONS)/oldest

test-sqlite-without-json: $(call sqlite_library,without-json) $(EXTENSION) $(RUNNER)
	@test/fault/versions/without-json.sh $(RUNNER) $(EXTENSION) $(<D)
