# `make lint` checks every source file. `make format` rewrites the C files' layout.

CLANG_FORMAT ?= clang-format
CLANG_TIDY ?= clang-tidy

files_named = $(sort $(shell find $(wildcard ext vtab test scripts) \
  -name node_modules -prune -o -name '$(1)' -print))
C_FILES = $(call files_named,*.[ch])
PYTHON_FILES = $(call files_named,*.py)
PRODUCT_PYTHON_FILES = $(filter-out test/%,$(PYTHON_FILES))

.PHONY: lint lint-format lint-tidy lint-shell lint-python format
lint: lint-format lint-tidy lint-shell lint-python

lint-format:
	@$(CLANG_FORMAT) --dry-run --Werror $(C_FILES)

# Without carets, clang does not announce how many warnings it hid in system headers.
lint-tidy:
	@printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P "$$(getconf _NPROCESSORS_ONLN)" -I {} \
	  $(CLANG_TIDY) --quiet {} -- -std=c11 -fno-caret-diagnostics $(CPPFLAGS) $(TEST_CPPFLAGS) -I.

lint-shell:
	@shellcheck --external-sources $(wildcard .ci/run) $(call files_named,*.sh)

lint-python:
	@$(if $(PYTHON_FILES),flake8 --max-line-length 100 $(PYTHON_FILES))
	@$(if $(PRODUCT_PYTHON_FILES),mypy --strict --cache-dir $(BUILD)/mypy $(PRODUCT_PYTHON_FILES))

format:
	@$(CLANG_FORMAT) -i $(C_FILES)
