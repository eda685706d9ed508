# `make playground` serves one page on localhost, running on the WebAssembly build.

# The browser keeps a database for each port, so it does not change from run to run.
PORT ?= 8642
PLAYGROUND_PACKAGES := scripts/playground/node_modules/.package-lock.json

.PHONY: playground playground-files
playground:
	@scripts/install-deps.sh wasm
	@$(MAKE) --silent --no-print-directory playground-files
	@node scripts/playground/serve.mjs $(WASM) $(PORT)

playground-files: wasm $(PLAYGROUND_PACKAGES)

$(PLAYGROUND_PACKAGES): scripts/playground/package-lock.json
	@cd scripts/playground && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
