# Tests and linters. Each target installs packages first and then starts a sub-make, so that pkg-config is
# asked after they are there.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# The tests that reach the SIMD kernels.
KERNEL_TESTS := engines kernels
TEST_BIN ?= $(abspath $(BUILD))/bin
TEST_LOGS ?= $(BUILD)/test-logs
CLI_TESTS := $(basename $(notdir $(wildcard tests/cli/*.bats)))
SLOW_CHECKS := test-long test-sanitized test-emulated test-pdf test-page

# Makes the targets $1 side by side, and ends with the number of tests that passed and failed. $2 are variables.
run_and_count = rm -rf $(TEST_LOGS)/$@; mkdir -p $(TEST_LOGS)/$@; \
	$(MAKE) -s -k -j$(JOBS) -Otarget TEST_LOGS=$(TEST_LOGS)/$@ $2 $1; scripts/test-log count $$? $(TEST_LOGS)/$@
logged = CZGREP_BIN=$(TEST_BIN) scripts/test-log run $(TEST_LOGS)/$@.log

.PHONY: test test-all test-native $(SLOW_CHECKS) test-debian unit-tests cli-tests long-cli-tests pdf-tests page-tests
test: ## Run the unit and command-line tests, in a few minutes; installs missing packages
	@scripts/need-packages test
	@$(MAKE) test-native

test-all: test ## Add the long random runs, the sanitizers, emulated SIMD, the PDF and the page; installs missing packages
	@scripts/need-packages test-all
	@status=0; for check in $(SLOW_CHECKS); do $(MAKE) $$check || status=1; done; \
		scripts/test-log count $$status $(addprefix $(TEST_LOGS)/,test-native $(SLOW_CHECKS))

# The longest program starts first.
test-native: ## Run the tests of `make test`, and install nothing
	+@$(call run_and_count,all run-test-engines cli-tests unit-tests)

test-long: ## Run the engines against the oracle on ten times as many cases, and the slowest command-line tests
	+@export CZGREP_SCALE=$${CZGREP_SCALE:-100}; $(call run_and_count,run-test-engines long-cli-tests)

test-sanitized: ## Run the unit tests under ASan and UBSan
	+@export CZGREP_SCALE=$${CZGREP_SCALE:-20}; $(call run_and_count,run-test-engines unit-tests,\
		BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g' VARIANT_FLAGS='$(SANITIZE)')

test-emulated: ## Run the AVX2 and AVX-512 kernels through SIMDe, on any CPU; installs missing packages
	@scripts/need-packages emulated
	+@export CZGREP_SCALE=$${CZGREP_SCALE:-40}; $(call run_and_count,$(KERNEL_TESTS:%=run-test-%),\
		BUILD=$(BUILD)/emulated VARIANT_FLAGS=-DCZGREP_EMULATE_SIMD)

test-pdf: ## Typeset reports and read them back; installs missing packages
	@scripts/need-packages pdf
	+@$(call run_and_count,pdf-tests)

test-page: ## Open report.html in a headless browser; installs missing packages
	@scripts/need-packages page
	+@$(call run_and_count,page-tests)

unit-tests: $(UNIT_TESTS:$(BUILD)/tests/%=run-test-%)
run-test-%: $(BUILD)/tests/% | $(BUILD)/bin/czgrep
	CZGREP_SCALE=$${CZGREP_SCALE:-10} $(logged) $(TEST_RUNNER) $<

cli-tests: $(CLI_TESTS:%=run-cli-%)
run-cli-%: tests/cli/%.bats all $(BUILD)/tests/inject.so $(BUILD)/tests/counters.so
	$(logged) bats --tap --timing --filter-tags '!long' $<

long-cli-tests: all $(BUILD)/tests/inject.so
	$(logged) bats --tap --timing --filter-tags long $(shell grep -l 'test_tags=long' tests/cli/*.bats)

pdf-tests: all
	$(logged) bats --tap tests/pdf

page-tests: all
	$(logged) bats --tap tests/page

.PHONY: test-clients client-tests
test-clients: ## Let delta and ripgrepy read --json; installs missing packages, and ripgrepy into the build directory
	@scripts/need-packages clients
	+@$(call run_and_count,client-tests)

client-tests: all $(BUILD)/python/ripgrepy
	PYTHONPATH=$(abspath $(BUILD))/python $(logged) bats --tap tests/clients

$(BUILD)/python/ripgrepy:
	python3 -m pip install --quiet --no-deps --target $(@D) ripgrepy==2.2.0

# The README's two commands. A longer benchmark would prove no more about the packages.
RELEASE ?= trixie
test-debian: BENCH_FLAGS ?= --corpus handbook-html:1MB --runs 2
test-debian: ## Run `make bench` and `make test` in a minimal Debian RELEASE (trixie); needs root or sudo
	@scripts/need-packages debian
	scripts/test-debian $(call shell_word,$(RELEASE)) $(call shell_word,$(DEBIAN_TREE)) \
		sh -c 'make bench BENCH_FLAGS="$$0" && make test' $(call shell_word,$(BENCH_FLAGS))

.PHONY: test-deb
test-deb: ## Build the packages in a minimal Debian RELEASE, run lintian, and install each in a fresh one; needs root or sudo
	@scripts/need-packages debian
	scripts/test-deb $(call shell_word,$(RELEASE)) $(call shell_word,$(DEBIAN_TREE))

C_FILES = $(sort $(shell find impl harness tools tests -name '*.[ch]'))
SHELL_FILES = .ci/run completions/czgrep $(shell grep -rlE '^\#!.*(sh|bats)$$' scripts tests corpora)
TIDY_SOURCES = $(filter-out $(FOREIGN_SOURCES),$(filter %.c,$(C_FILES)))

.PHONY: lint format tidy compile_commands.json
lint: ## Run clang-format, shellcheck, the compiler with -Werror and clang-tidy; installs missing packages
	@scripts/need-packages lint
	@clang-format --dry-run --Werror $(C_FILES)
	@shellcheck $(SHELL_FILES)
	@scripts/check-includes
	@$(MAKE) -s -j$(JOBS) BUILD=$(BUILD)/strict VARIANT_FLAGS=-Werror all
	@$(MAKE) -s -k -j$(JOBS) -Otarget BUILD=$(BUILD)/strict VARIANT_FLAGS=-Werror tidy

tidy: $(TIDY_SOURCES:%.c=$(BUILD)/tidy/%.ok)
# The object is rebuilt whenever a header that the source reads has changed.
$(BUILD)/tidy/%.ok: %.c $(BUILD)/obj/%.o .clang-tidy
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(COMPILE) $(call isa_flags,$<) 2>$@.log || { cat $@.log; false; }
	@touch $@

format: ## Format the C files in place
	@clang-format -i $(C_FILES)

compile_commands.json: ## Write the compilation database for editors
	@{ separator='['; $(foreach source,$(TIDY_SOURCES),printf '%s{"directory": "%s", "file": "%s", "command": "%s"}\n' \
		"$$separator" "$$PWD" $(source) "$(CC) $(COMPILE) $(call isa_flags,$(source)) -c $(source)"; separator=,;) \
		echo ']'; } >$@
