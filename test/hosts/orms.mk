# `make test-hosts` tests real ORMs, with the snippets of docs/orms.md.
# It needs `scripts/install-deps.sh orms`, and installs the npm packages under $(BUILD).

ORM_PACKAGES := $(BUILD)/orms
ORM_DRIVER := $(ORM_PACKAGES)/node_modules/sqlite3/build/Release/node_sqlite3.node
WITH_ORMS = NODE_PATH='$(abspath $(ORM_PACKAGES))/node_modules' PYTHON='$(SYSTEM_PYTHON)' \
  $(WITH_SQLITE_SHELL)
PARANOID_CHECKS := hosts-sequelize hosts-typeorm hosts-paranoia
TRASH_CHECKS := hosts-django hosts-sqlalchemy hosts-rails
MIGRATION_CHECKS := hosts-migrate-django hosts-migrate-sqlalchemy
HOST_CHECKS += $(PARANOID_CHECKS) $(TRASH_CHECKS) $(MIGRATION_CHECKS)

# The driver is compiled against the system's SQLite and Node's own headers: that takes seconds,
# and downloads nothing but the packages.
$(ORM_DRIVER): test/hosts/orms/package.json test/hosts/orms/package-lock.json
	@mkdir -p $(ORM_PACKAGES)
	@cp $^ $(ORM_PACKAGES)
	@cd $(ORM_PACKAGES) && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@cd $(ORM_PACKAGES)/node_modules/sqlite3 && MAKEFLAGS= ../.bin/node-gyp rebuild --loglevel=error \
	  --nodedir="$$(node -p 'path.resolve(process.execPath, "../..")')" \
	  --sqlite=$(or $(BREW_SQLITE),/usr) >/dev/null

.PHONY: test-hosts orm-packages $(PARANOID_CHECKS) $(TRASH_CHECKS) $(MIGRATION_CHECKS)
orm-packages: $(ORM_DRIVER)

test-hosts: $(EXTENSION) orm-packages
	@MAKE='$(MAKE)' test/run-checks.sh $(HOST_CHECKS)

hosts-sequelize hosts-typeorm: orm-packages

$(PARANOID_CHECKS): hosts-%: $(EXTENSION)
	@$(WITH_ORMS) test/hosts/orms/paranoid.sh $(EXTENSION) $*

$(TRASH_CHECKS): hosts-%: $(EXTENSION)
	@$(WITH_ORMS) test/hosts/orms/trash.sh $(EXTENSION) $*

$(MIGRATION_CHECKS): hosts-migrate-%: $(EXTENSION)
	@$(WITH_ORMS) test/hosts/orms/migrations.sh $(EXTENSION) $*
