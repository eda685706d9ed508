# `make test-musl` runs the SQL tests against musl, the C library of Alpine. The extension, the
# runner and the newest SQLite of versions.mk are all built with musl-gcc.

MUSL_CC ?= musl-gcc
MUSL := $(BUILD)/musl
MUSL_SQLITE_SOURCE := $(BUILD)/versions/newest/sqlite3.c
# In KiB, what musl gives to a new thread. The tests get no more.
MUSL_THREAD_STACK := 128
# The cheapest level whose stack frames are near a release's. Those of -O0 are over twice as large.
MUSL_CFLAGS := -Og

$(MUSL)/sqlite3.o: $(MUSL_SQLITE_SOURCE)
	@mkdir -p $(@D)
	$(MUSL_CC) $(MUSL_CFLAGS) -w $(SQLITE_OPTIONS) -c -o $@ $<

.PHONY: test-musl test-musl-run
test-musl: $(CROSS_INCLUDE)/sqlite3ext.h $(MUSL)/sqlite3.o
	@$(MAKE) --no-print-directory test-musl-run BUILD=$(MUSL) CC=$(MUSL_CC) \
	  CFLAGS=$(MUSL_CFLAGS) CPPFLAGS=-I$(CROSS_INCLUDE) LDFLAGS= SQLITE_LIBS=$(MUSL)/sqlite3.o

test-musl-run: $(EXTENSION) $(RUNNER)
	@readelf --program-headers $(RUNNER) | grep -q ld-musl || \
	  { echo '$(CC) does not link programs with the shared musl'; exit 1; }
	@ulimit -s $(MUSL_THREAD_STACK) && $(RUNNER) --extension $(EXTENSION) $(SQL_TESTS)
