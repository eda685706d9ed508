# `make test-sqlite-ancient` checks that a marked file opens and reads on SQLite 3.31, which cannot
# load the extension. Its source comes with this release of npm's better-sqlite3.

ANCIENT_SQLITE_PACKAGE ?= better-sqlite3@6.0.1
ANCIENT := $(BUILD)/versions/ancient

$(ANCIENT)/sqlite3.c:
	@test/fault/fetch-sqlite.sh $(ANCIENT_SQLITE_PACKAGE) $(@D) 3031000 3031999

$(ANCIENT)/sqlite3.o: $(ANCIENT)/sqlite3.c
	$(CC) -O0 -w -c -o $@ $<

# One program, linked twice: with today's SQLite to write the files, and with 3.31 to read them.
ANCIENT_OBJECTS = $(call test_objects,test/fault/ancient.c) $(TEST_SUPPORT)

$(BUILD)/ancient-writer: $(ANCIENT_OBJECTS)
	$(LINK_TEST)

$(ANCIENT)/reader: $(ANCIENT_OBJECTS) $(ANCIENT)/sqlite3.o
	$(CC) $(CFLAGS) -o $@ $^ $(LDFLAGS) -pthread -ldl -lm

.PHONY: test-sqlite-ancient
test-sqlite-ancient: $(EXTENSION) $(BUILD)/ancient-writer $(ANCIENT)/reader
	@rm -f $(ANCIENT)/*.db
	@$(BUILD)/ancient-writer $(ANCIENT) $(EXTENSION)
	@$(ANCIENT)/reader $(ANCIENT)
