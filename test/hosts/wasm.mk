# Tests of the WebAssembly build. They need npm, so they are no part of `make test`.

WASM_TESTS := test/hosts/wasm
WASM_TEST_PACKAGES := $(WASM_TESTS)/node_modules/.package-lock.json
WASM_RUNNER = node $(WASM_TESTS)/runner/main.mjs --extension $(WASM)
WASM_NODE_TEST = TOMBSTONE_WASM=$(WASM) node --test --test-concurrency=1 \
  --test-reporter=./$(WASM_TESTS)/reporter.mjs

.PHONY: test-wasm test-browser check-wasm-sql check-wasm-untrusted check-wasm-loader check-browser

test-wasm:
	@scripts/install-deps.sh wasm
	@MAKE='$(MAKE)' test/run-checks.sh check-wasm-loader check-wasm-sql check-wasm-untrusted

test-browser:
	@scripts/install-deps.sh wasm browser
	@$(MAKE) --silent --no-print-directory check-browser

$(WASM_TEST_PACKAGES): $(WASM_TESTS)/package-lock.json
	@cd $(WASM_TESTS) && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

check-wasm-loader: wasm $(WASM_TEST_PACKAGES)
	@$(WASM_NODE_TEST) $(WASM_TESTS)/*.node.mjs

check-wasm-sql: wasm $(WASM_TEST_PACKAGES)
	@$(WASM_RUNNER) $(SQL_TESTS)

check-wasm-untrusted: wasm $(WASM_TEST_PACKAGES)
	@$(WASM_RUNNER) --untrusted $(SQL_TESTS)

check-browser: playground-files $(WASM_TEST_PACKAGES)
	@$(WASM_NODE_TEST) $(WASM_TESTS)/*.browser.mjs
