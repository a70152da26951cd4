# Benchmarks. BENCH_FLAGS goes to `czbench run`, as in: make bench BENCH_FLAGS='--corpus gcide --runs 3'
BENCH_SUITES ?= thesis-ascii thesis-unicode
BENCH_OUT ?= results/thesis-$(shell date -u +%Y%m%d-%H%M%S)

# The reports come last, so that the output ends with where everything is. A wrong count, which is exit status 1,
# fails the target only after them.
.PHONY: bench bench-papers bench-peers bench-programs
bench: bench-programs ## Measure the thesis's tables and plots; installs missing packages
	$(if $(filter --out --out=%,$(BENCH_FLAGS)),$(error Each suite needs a directory; set BENCH_OUT in place of --out))
	@out=$(call shell_word,$(BENCH_OUT)); status=0; \
	for suite in $(BENCH_SUITES); do \
		$(BUILD)/bin/czbench run "$$suite" --out "$$out/$$suite" $(BENCH_FLAGS) || status=$$?; \
		[ $$status -le 1 ] || exit $$status; \
	done; \
	for suite in $(BENCH_SUITES); do echo; $(BUILD)/bin/czbench report "$$out/$$suite" || exit; done; \
	exit $$status

bench-papers: ## Measure the suites of zearch, LZgrep and parallel LZ1; installs missing packages
	@$(MAKE) bench BENCH_SUITES='slp lzgrep lz1' BENCH_OUT=$(call shell_word,$(subst results/thesis-,results/papers-,$(BENCH_OUT)))

bench-peers: bench-programs ## Measure czgrep against zgrep, ripgrep and ugrep; installs missing packages
	$(BUILD)/bin/czbench run peers --report $(BENCH_FLAGS)

# A sub-make, so that pkg-config is asked after the packages are there.
bench-programs:
	@scripts/need-packages bench
	@$(MAKE) -j$(JOBS) all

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
