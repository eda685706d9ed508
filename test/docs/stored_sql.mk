# The listing of the stored SQL in docs/architecture.md. `make check-stored-sql` compares it with
# what the extension stores, and `make update-stored-sql` rewrites it.

STORED_SQL := $(BUILD)/stored-sql
LISTING_PAGE := docs/architecture.md
FRESH_LISTING_PAGE := $(BUILD)/architecture.md
WRITE_LISTING = $(STORED_SQL) $(EXTENSION) <$(LISTING_PAGE) >$(FRESH_LISTING_PAGE)

$(STORED_SQL): $(call test_objects,test/docs/stored_sql.c) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-stored-sql
.PHONY: check-stored-sql update-stored-sql
check-stored-sql: $(EXTENSION) $(STORED_SQL)
	@$(WRITE_LISTING)
	@diff -u $(LISTING_PAGE) $(FRESH_LISTING_PAGE) || \
	  { echo 'FAILED: $(LISTING_PAGE) shows other SQL than is stored; run make update-stored-sql'; exit 1; }

update-stored-sql: $(EXTENSION) $(STORED_SQL)
	@$(WRITE_LISTING)
	@cp $(FRESH_LISTING_PAGE) $(LISTING_PAGE)
