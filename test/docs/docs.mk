# The SQL examples of the docs, and the completeness of the reference.

SQL_PAGES := README.md docs/guide.md docs/adopting.md docs/recipes.md docs/migrations.md \
  docs/hiding.md docs/triggers.md
PAGE_TESTS := $(SQL_PAGES:%.md=$(BUILD)/pages/%.test)
DOCUMENTED := $(BUILD)/documented
VEC := $(BUILD)/sqlite-vec

$(PAGE_TESTS): $(BUILD)/pages/%.test: %.md test/docs/examples.awk
	@mkdir -p $(@D)
	@awk -f test/docs/examples.awk $< >$@

$(DOCUMENTED): $(call test_objects,test/docs/documented.c) $(TEST_SUPPORT)
	$(LINK_TEST)

CHECKS += check-examples check-documented
.PHONY: check-examples check-documented test-vec
check-examples: $(EXTENSION) $(RUNNER) $(PAGE_TESTS)
	@$(RUNNER) --extension $(EXTENSION) $(PAGE_TESTS)

check-documented: $(EXTENSION) $(DOCUMENTED)
	@$(DOCUMENTED) $(EXTENSION) docs/reference.md $(wildcard test/sql/*.test)

$(VEC)/node_modules/sqlite-vec:
	@mkdir -p $(VEC)
	npm install --silent --no-save --no-package-lock --prefix $(VEC) sqlite-vec@0.1.6

# The recipes again, with the one that needs sqlite-vec.
test-vec: $(EXTENSION) $(RUNNER) $(VEC)/node_modules/sqlite-vec
	@vec=$$(cd $(VEC) && node -p "require('sqlite-vec').getLoadablePath()") && \
	  awk -v vec="$$vec" -f test/docs/examples.awk docs/recipes.md >$(VEC)/recipes.test
	@$(RUNNER) --extension $(EXTENSION) $(VEC)/recipes.test
