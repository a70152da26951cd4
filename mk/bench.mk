# Benchmarks. BENCH_FLAGS goes to `czbench run`, as in: make bench BENCH_FLAGS='--corpus gcide --runs 3'
.PHONY: bench bench-peers bench-programs
bench: bench-programs ## Measure the thesis's ASCII tables and plot; installs missing packages
	$(BUILD)/bin/czbench run thesis-ascii --report $(BENCH_FLAGS)

bench-peers: bench-programs ## Measure czgrep against ripgrep and ugrep; installs missing packages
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
