# Tests and linters. Each target installs packages first and then starts a sub-make, so that pkg-config is
# asked after they are there.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# The tests that reach the SIMD kernels.
KERNEL_TESTS := engines kernels
TEST_BIN ?= $(abspath $(BUILD))/bin

.PHONY: test test-native test-sanitized test-emulated unit-tests
test: ## Run all tests: native, under sanitizers, and on emulated SIMD; installs missing packages
	@scripts/need-packages test
	@$(MAKE) test-native
	@$(MAKE) test-sanitized
	@$(MAKE) test-emulated

test-native: ## Run the unit and command-line tests on the ordinary build
	@$(MAKE) -s -j$(JOBS) -Otarget all $(BUILD)/tests/inject.so unit-tests
	CZGREP_BIN=$(abspath $(BUILD))/bin bats tests/cli

test-sanitized: ## Run the unit tests under ASan and UBSan
	@CZGREP_SCALE=$${CZGREP_SCALE:-20} $(MAKE) -s -j$(JOBS) -Otarget BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g' \
		VARIANT_FLAGS='$(SANITIZE)' unit-tests

test-emulated: ## Run the AVX2 and AVX-512 kernels through SIMDe, on any CPU
	@CZGREP_SCALE=$${CZGREP_SCALE:-40} $(MAKE) -s -j$(JOBS) -Otarget BUILD=$(BUILD)/emulated \
		VARIANT_FLAGS=-DCZGREP_EMULATE_SIMD $(KERNEL_TESTS:%=run-test-%)

unit-tests: $(UNIT_TESTS:$(BUILD)/tests/%=run-test-%)
run-test-%: $(BUILD)/tests/% | $(BUILD)/bin/czgrep
	CZGREP_BIN=$(TEST_BIN) $(TEST_RUNNER) $<

C_FILES = $(sort $(shell find impl harness tools tests -name '*.[ch]'))
SHELL_FILES = .ci/run completions/czgrep $(shell grep -rlE '^\#!.*(sh|bats)$$' scripts tests corpora)
TIDY_SOURCES = $(filter-out $(FOREIGN_SOURCES),$(filter %.c,$(C_FILES)))

.PHONY: lint format tidy compile_commands.json
lint: ## Run clang-format, shellcheck, the compiler with -Werror and clang-tidy; installs missing packages
	@scripts/need-packages lint
	@clang-format --dry-run --Werror $(C_FILES)
	@shellcheck $(SHELL_FILES)
	@$(MAKE) -s -j$(JOBS) BUILD=$(BUILD)/strict VARIANT_FLAGS=-Werror all
	@$(MAKE) -s -k -j$(JOBS) -Otarget BUILD=$(BUILD)/strict VARIANT_FLAGS=-Werror tidy

tidy: $(TIDY_SOURCES:%.c=$(BUILD)/tidy/%.ok)
# The object is rebuilt whenever a header that the source reads has changed.
$(BUILD)/tidy/%.ok: %.c $(BUILD)/obj/%.o .clang-tidy
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(COMPILE) $(call isa_flags,$<) 2>$@.log || { cat $@.log; false; }
	@touch $@

format: ## Format the C files in place
	clang-format -i $(C_FILES)

compile_commands.json: ## Write the compilation database for editors
	@{ separator='['; $(foreach source,$(TIDY_SOURCES),printf '%s{"directory": "%s", "file": "%s", "command": "%s"}\n' \
		"$$separator" "$$PWD" $(source) "$(CC) $(COMPILE) $(call isa_flags,$(source)) -c $(source)"; separator=,;) \
		echo ']'; } >$@
