# Real schema tools, with the snippets of docs/tools.md. `make test-hosts` runs the quick ones, and
# `make test-tools` all. They need `scripts/install-deps.sh orms`.

TOOL_PACKAGES := $(BUILD)/tools
QUICK_TOOL_CHECKS := tools-drizzle tools-knex tools-alembic tools-rails tools-django
SLOW_TOOL_CHECKS := tools-drizzle-1 tools-prisma
HOST_CHECKS += $(QUICK_TOOL_CHECKS)

# Usage: $(call test_tool,TOOL[,PACKAGES])
test_tool = PYTHON='$(SYSTEM_PYTHON)' $(WITH_SQLITE_SHELL) \
  test/hosts/tools/$(1).sh $(EXTENSION) $(if $(2),$(TOOL_PACKAGES)/$(2))

# No install script runs, since Prisma's would download an engine. Both sets borrow the
# better-sqlite3 of test/packages, which takes minutes to compile.
$(TOOL_PACKAGES)/%/.installed: test/hosts/tools/packages/%/package.json \
  test/hosts/tools/packages/%/package-lock.json test/packages/node_modules/.built
	@mkdir -p $(@D)
	@cp $(filter %.json,$^) $(@D)
	@cd $(@D) && npm ci --ignore-scripts --legacy-peer-deps --no-audit --no-fund --loglevel=error
	@rm -rf $(@D)/node_modules/better-sqlite3
	@ln -s '$(abspath $(NODE_DRIVERS))/better-sqlite3' $(@D)/node_modules
	@touch $@

.PHONY: test-tools $(QUICK_TOOL_CHECKS) $(SLOW_TOOL_CHECKS)
test-tools: all
	@MAKE='$(MAKE)' test/run-checks.sh $(QUICK_TOOL_CHECKS) $(SLOW_TOOL_CHECKS)

tools-alembic tools-rails tools-django: tools-%: all
	@$(call test_tool,$*)

tools-drizzle tools-knex: tools-%: all $(TOOL_PACKAGES)/quick/.installed
	@$(call test_tool,$*,quick)

tools-drizzle-1: all $(TOOL_PACKAGES)/slow/.installed
	@$(call test_tool,drizzle,slow)

tools-prisma: all $(TOOL_PACKAGES)/slow/.installed
	@$(call test_tool,prisma,slow)
