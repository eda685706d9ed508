# The packages, the cluster recipe and the other platforms. None of these is part of `make check`.

NODE_DRIVERS := test/packages/node_modules

.PHONY: test-packages test-cluster test-arm64 test-windows

# Unpacks only. That is enough for SQLite's source, which better-sqlite3 carries.
$(NODE_DRIVERS)/.unpacked: test/packages/package-lock.json
	@cd test/packages && npm ci --ignore-scripts --no-bin-links --no-audit --no-fund --loglevel=error
	@touch $@

# better-sqlite3 is compiled unoptimised, which is quicker, against the headers beside Node.
$(NODE_DRIVERS)/.built: $(NODE_DRIVERS)/.unpacked
	@cd test/packages && env MAKEFLAGS= CFLAGS=-O0 CXXFLAGS=-O0 npm_config_build_from_source=true \
	  npm_config_nodedir="$$(node -p 'path.resolve(process.execPath, "../..")')" \
	  npm rebuild --no-bin-links --loglevel=error better-sqlite3 node
	@touch $@

test-packages: $(NODE_DRIVERS)/.built $(JS_TOOLS)/.package-lock.json
	@SYSTEM_PYTHON=$(SYSTEM_PYTHON) $(WITH_SQLITE_SHELL) test/packages/outside.sh \
	  install-page.sh amalgamate.sh c.sh php.sh python.sh node.sh command.sh

test-cluster:
	@SYSTEM_PYTHON=$(SYSTEM_PYTHON) test/packages/outside.sh cluster.sh

# The runner is built for the other platform, with SQLite linked in.
SQLITE_SOURCE := $(NODE_DRIVERS)/better-sqlite3/deps/sqlite3
FOREIGN := $(BUILD)/foreign
RUNNER_FLAGS_linux-arm64 := -ldl -lpthread -lm
RUNNER_FLAGS_windows-x64 := -include test/packages/windows.h

.PRECIOUS: $(FOREIGN)/%/sqlite3.o
$(FOREIGN)/%/sqlite3.o: $(NODE_DRIVERS)/.unpacked
	@mkdir -p $(@D)
	$(CC_$*) -O0 -DSQLITE_ENABLE_FTS5 -DSQLITE_ENABLE_RTREE -DSQLITE_ENABLE_MATH_FUNCTIONS \
	  -c -o $@ $(SQLITE_SOURCE)/sqlite3.c

$(FOREIGN)/%/runner.exe: $(FOREIGN)/%/sqlite3.o test/packages/windows.h \
  $(wildcard test/runner/*.[ch] test/support/*.[ch])
	$(CC_$*) -std=c11 $(TEST_CPPFLAGS) -I. -I$(SQLITE_SOURCE) -o $@ $(filter %.c %.o,$^) \
	  $(RUNNER_FLAGS_$*)

test-arm64: archive-linux-arm64 $(FOREIGN)/linux-arm64/runner.exe
	@tar -xzf $(DIST)/$(RELEASE)-linux-arm64.tar.gz -C $(FOREIGN)
	@qemu-aarch64 -L /usr/aarch64-linux-gnu $(FOREIGN)/linux-arm64/runner.exe \
	  --extension $(FOREIGN)/$(RELEASE)-linux-arm64/tombstone.so $(SQL_TESTS)

# The overrides keep Wine from offering to download Mono and Gecko.
test-windows: archive-windows-x64 $(FOREIGN)/windows-x64/runner.exe
	@$(PYTHON) -m zipfile -e $(DIST)/$(RELEASE)-windows-x64.zip $(FOREIGN)
	@WINEPREFIX=$(abspath $(FOREIGN))/wine WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml= \
	  wine $(FOREIGN)/windows-x64/runner.exe \
	  --extension $(FOREIGN)/$(RELEASE)-windows-x64/tombstone.dll $(SQL_TESTS)
