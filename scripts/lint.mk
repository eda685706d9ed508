# `make lint` checks every source file. `make format` rewrites the C files' layout.

CLANG_FORMAT ?= clang-format
CLANG_TIDY ?= clang-tidy

files_named = $(sort $(shell find $(wildcard ext vtab test scripts) \
  -name node_modules -prune -o -name '$(1)' -print))
C_FILES = $(call files_named,*.[ch])
PYTHON_FILES = $(call files_named,*.py)
PRODUCT_PYTHON_FILES = $(filter-out test/%,$(PYTHON_FILES))
JS_FILES = $(foreach suffix,js mjs cjs,$(call files_named,*.$(suffix)))
TYPED_FILES = $(filter-out test/% scripts/lint/%,$(JS_FILES) $(call files_named,*.d.*ts))
JS_TOOLS := scripts/lint/node_modules

.PHONY: lint lint-format lint-layers lint-tidy lint-shell lint-python lint-js lint-types format
lint: lint-format lint-layers lint-tidy lint-shell lint-python lint-js lint-types

lint-format:
	@$(CLANG_FORMAT) --dry-run --Werror $(C_FILES)

lint-layers:
	@python3 scripts/lint/layers.py $(filter-out ext/bindings/%,$(filter ext/% vtab/%,$(C_FILES)))

# Each file is a job of make's, on every core unless the caller has said how many.
lint-tidy:
	@$(MAKE) --no-print-directory --keep-going $(addprefix tidy/,$(filter %.c,$(C_FILES))) \
	  $(if $(filter -j% --jobserver%,$(MAKEFLAGS)),,--jobs="$$(getconf _NPROCESSORS_ONLN)")

# Without carets, clang does not announce how many warnings it hid in system headers. The analyzer
# roams a large heap, and is quicker in huge pages.
tidy/%: %
	@GLIBC_TUNABLES=glibc.malloc.hugetlb=1 \
	  $(CLANG_TIDY) --quiet $* -- -std=c11 -fno-caret-diagnostics $(CPPFLAGS) $(TEST_CPPFLAGS) -I.

lint-shell:
	@shellcheck --external-sources $(wildcard .ci/run) $(call files_named,*.sh)

lint-python:
	@$(if $(PYTHON_FILES),flake8 --max-line-length 100 $(PYTHON_FILES))
	@$(if $(PRODUCT_PYTHON_FILES),mypy --strict --cache-dir $(BUILD)/mypy $(PRODUCT_PYTHON_FILES))

$(JS_TOOLS)/.package-lock.json: scripts/lint/package-lock.json
	@cd scripts/lint && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

lint-js: $(JS_TOOLS)/.package-lock.json
	@$(JS_TOOLS)/.bin/eslint --config scripts/lint/eslint.config.mjs --max-warnings 0 $(JS_FILES)

# Files are listed by name, since a pattern makes tsc skip a script that has a declaration file.
lint-types: $(JS_TOOLS)/.package-lock.json
	@mkdir -p $(BUILD)
	@echo '{"extends": "$(CURDIR)/scripts/lint/tsconfig.json",' \
	  '"files": [$(foreach file,$(TYPED_FILES),"$(CURDIR)/$(file)",)]}' >$(BUILD)/tsconfig.json
	@$(JS_TOOLS)/.bin/tsc --project $(BUILD)/tsconfig.json

format:
	@$(CLANG_FORMAT) -i $(C_FILES)
