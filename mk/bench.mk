# Benchmarks. BENCH_FLAGS goes to `czbench run`, as in: make bench BENCH_FLAGS='--corpus gcide --runs 3'
BENCH_SUITES ?= thesis-ascii thesis-unicode
BENCH_OUT ?= results/thesis-$(shell date -u +%Y%m%d-%H%M%S)
REFERENCE_OUT ?= results/figures-$(shell date -u +%Y%m%d-%H%M%S)

# One command measures all suites, so that the time left and the answer at the end are for all of them.
# $1 is further options.
run_suites = $(if $(filter --out --out=%,$(BENCH_FLAGS)),$(error Each suite needs a directory; set BENCH_OUT in place of --out))\
	$(BUILD)/bin/czbench run $(BENCH_SUITES) --report $1 \
	--out $(call shell_word,$(BENCH_OUT)$(if $(word 2,$(BENCH_SUITES)),,/$(strip $(BENCH_SUITES)))) $(BENCH_FLAGS)

.PHONY: bench bench-full bench-papers bench-peers bench-everyday bench-hunt bench-reference bench-programs
bench: bench-programs ## Measure the thesis's tables on short prefixes, within 3 minutes; installs missing packages
	@$(call run_suites,--quick)

bench-full: bench-programs ## The same with every route and table, on longer text; installs missing packages
	@$(call run_suites,)

bench-papers: ## Measure the suites of zearch, LZgrep and parallel LZ1; installs missing packages
	@$(MAKE) bench-full BENCH_SUITES='slp lzgrep lz1' BENCH_OUT=$(call shell_word,$(subst results/thesis-,results/papers-,$(BENCH_OUT)))

bench-peers: bench-programs ## Measure czgrep against zgrep, ripgrep and ugrep; installs missing packages
	$(BUILD)/bin/czbench run peers --report $(BENCH_FLAGS)

bench-everyday: bench-programs ## The same for everyday commands: -o, --color, -w, context, lists and -P; installs missing packages
	$(BUILD)/bin/czbench run everyday --report $(BENCH_FLAGS)

bench-hunt: bench-programs ## Draw 2,000 commands, and find those on which ripgrep is faster; installs missing packages
	$(BUILD)/bin/czbench hunt $(BENCH_FLAGS)

bench-reference: bench-programs ## Measure the runs that docs/results.md quotes, apart from the papers'; installs missing packages
	scripts/reference-run $(BUILD)/bin/czbench $(call shell_word,$(REFERENCE_OUT))

# A sub-make, so that pkg-config is asked after the packages are there.
bench-programs:
	@scripts/need-packages bench
	@$(MAKE) -s -j$(JOBS) all

# What machine.json says about the build. The header is replaced only when that changes.
BUILD_INFO := $(BUILD)/generated/build_info.h
c_string = "$(subst ",\",$(subst \,\\,$(strip $1)))"
shell_word = '$(subst ','\'',$1)'
build_commit = $(or $(shell test -e .git && git describe --always --dirty --abbrev=12 2>/dev/null),unknown)

.PHONY: check-build-info
$(BUILD_INFO): check-build-info
	@mkdir -p $(@D)
	@printf '#define %s %s\n' \
		BUILD_COMMIT $(call shell_word,$(call c_string,$(build_commit))) \
		BUILD_COMPILER $(call shell_word,$(call c_string,$(shell $(CC) --version | head -n 1))) \
		BUILD_FLAGS $(call shell_word,$(call c_string,$(CPPFLAGS) $(CFLAGS) $(VARIANT_FLAGS))) >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(BUILD)/obj/harness/measure/machine.o: $(BUILD_INFO)
