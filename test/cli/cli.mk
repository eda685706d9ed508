# The `tombstone` command. test/packages/command.sh tries it as the packages install it.

CLI_TOOLS := $(addprefix $(BUILD)/cli-tools/,sql terminal unprivileged)
CLI_CHECKS := $(addprefix check-cli-,rows bad-input terminal migrate wording manual)

$(CLI_TOOLS): $(BUILD)/cli-tools/%: $(call test_objects,test/cli/%.c)
	@mkdir -p $(@D)
	$(LINK_TEST)

# The sanitizers make each start slow, so they get only the test that feeds it odd stored values.
CHECKS += $(if $(SANITIZE),check-cli-rows,$(CLI_CHECKS))
.PHONY: $(CLI_CHECKS)
$(CLI_CHECKS): check-cli-%: $(COMMAND) $(EXTENSION) $(CLI_TOOLS)
	@PATH="$(abspath $(BUILD)):$(abspath $(BUILD))/cli-tools:$$PATH" test/cli/$*.sh
