# Fuzzing, and the checks that are too slow or need too much for `make test`. docs/testing.md describes them.
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/targets/*.c)))
FUZZ_SECONDS ?= 600
FUZZ_MAIN ?= $(BUILD)/obj/tests/fuzz/replay.o
# Tracing comparisons finds a file's magic numbers. In the compilers of patterns it would take most of the time.
FUZZ_SANITIZE = $(SANITIZE) -fsanitize=fuzzer-no-link \
	$$(if $$(filter impl/core/format/% impl/core/index/% harness/%,$$<),,-fno-sanitize-coverage=trace-cmp)
LIBFUZZER = -fsanitize=fuzzer $(BUILD)/fuzz/obj/tests/fuzz/large_blocks.o
# A library is refused the huge windows that random headers ask for, which take long to poison.
fuzz_memory = $(if $(filter archives containers grammars points,$1),ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=32)
fuzz_length = $(if $(filter harness,$1),12000,$(if $(filter regex engines questions,$1),400,3000))

$(BUILD)/fuzz-targets/%: $(BUILD)/obj/tests/fuzz/targets/%.o $(BUILD)/obj/tests/fuzz/fuzz.o $(filter %.o,$(FUZZ_MAIN)) \
		$(BUILD)/libsupport.a $(BUILD)/libharness.a $(BUILD)/libczgrep.a
	@mkdir -p $(@D)
	$(LINK) $(filter -%,$(FUZZ_MAIN)) $^ $(call library_links,$(LIBRARIES) $(HARNESS_LIBRARIES)) -lm -o $@

# Its loops are no part of what is fuzzed.
$(BUILD)/obj/tests/fuzz/large_blocks.o: override VARIANT_FLAGS =

$(BUILD)/tests/%.so: tests/faults/%.c
	@mkdir -p $(@D)
	$(CC) -std=c17 -D_GNU_SOURCE -O1 -Wall -shared -fPIC $< -o $@

unit-tests: $(FUZZ_TARGETS:%=replay-%)
replay-%: $(BUILD)/fuzz-targets/%
	$(logged) $(TEST_RUNNER) $< tests/fuzz/corpus/$*/*

.PHONY: fuzz test-threads test-portable coverage bench-scale
fuzz: ## Run each libFuzzer target for FUZZ_SECONDS (600); installs missing packages
	@scripts/need-packages fuzz
	@$(MAKE) -s -k -j$(JOBS) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O2 -g' FUZZ_MAIN='$(LIBFUZZER)' WARNINGS=-w \
		VARIANT_FLAGS='$(FUZZ_SANITIZE)' $(FUZZ_TARGETS:%=fuzz-%)

# A zstd or xz header may reserve a window of 2 GiB. What it learns stays in the build directory, for the next run.
fuzz-%: $(BUILD)/fuzz-targets/%
	@mkdir -p $(BUILD)/corpus/$*
	@$(call fuzz_memory,$*) $< -max_total_time=$(FUZZ_SECONDS) -entropic_scale_per_exec_time=1 -reload=0 $(FUZZ_FLAGS) \
		-max_len=$(call fuzz_length,$*) -timeout=30 -malloc_limit_mb=4096 -print_final_stats=1 \
		$(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) -artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* \
		tests/fuzz/corpus/$* >$(BUILD)/$*.log 2>&1 || { grep -v '^#[0-9]*\s[A-Zp]' $(BUILD)/$*.log | tail -n 60; false; }
	@echo "$*: $$(grep '^Done' $(BUILD)/$*.log), and no finding"

# ThreadSanitizer cannot cope with the address randomisation of recent kernels.
test-threads: ## Run the threaded paths under ThreadSanitizer; installs missing packages
	@scripts/need-packages test
	@CZGREP_SCALE=$${CZGREP_SCALE:-5} $(MAKE) -s -j$(JOBS) -Otarget BUILD=$(BUILD)/threads CFLAGS='-O1 -g' \
		VARIANT_FLAGS=-fsanitize=thread TEST_RUNNER='setarch -R' all $(addprefix run-test-,engines index side_index long_lists lz1 lzgrep parts utf8_lz4 xz_blocks)
	CZGREP_BIN=$(abspath $(BUILD))/threads/bin TSAN_OPTIONS=halt_on_error=1 setarch -R bats \
		--filter 'argument order|formats are told|-r and -R|stop reading|line-buffered|every frame form|wrong checksum in the middle|a pipe (gives|that)|a member and a nested|in pieces|any threads|any window|xz and .Z|piped xz' tests/cli

SYSROOT = $(abspath $(BUILD))/arm64-root
# With GLib before 2.76, qemu forks while another thread holds the slice allocator's lock, and the child waits for ever.
test-portable: export G_SLICE = always-malloc
test-portable: ## Run the unit tests on arm64, and czgrep on x86-64 without AVX2, under qemu; installs missing packages
	@scripts/need-packages portable
	@$(MAKE) -s -j$(JOBS) all
	CZGREP_BIN=$(abspath $(BUILD))/bin bats tests/portable
	@test -d $(SYSROOT) || scripts/arm64-root $(SYSROOT)
	@mkdir -p $(BUILD)/arm64/launchers
	@printf '#!/bin/sh\nexec qemu-aarch64 -L %s -0 "$$0" %s "$$@"\n' $(SYSROOT) $(abspath $(BUILD))/arm64/bin/czgrep \
		>$(BUILD)/arm64/launchers/czgrep && chmod +x $(BUILD)/arm64/launchers/czgrep
	@CZGREP_SCALE=$${CZGREP_SCALE:-3} PKG_CONFIG_SYSROOT_DIR=$(SYSROOT) \
		PKG_CONFIG_LIBDIR=$(SYSROOT)/usr/lib/aarch64-linux-gnu/pkgconfig $(MAKE) -s -k -j$(JOBS) -Otarget BUILD=$(BUILD)/arm64 \
		CC='aarch64-linux-gnu-gcc --sysroot=$(SYSROOT)' HOST_CC='$(CC)' AR=aarch64-linux-gnu-ar \
		TEST_RUNNER='qemu-aarch64 -L $(SYSROOT)' TEST_BIN=$(abspath $(BUILD))/arm64/launchers all unit-tests

coverage: ## Report the lines of impl/ that the tests run; installs missing packages
	@scripts/need-packages coverage
	@! test -d $(BUILD)/coverage || find $(BUILD)/coverage -name '*.gcda' -delete
	@CZGREP_SCALE=$${CZGREP_SCALE:-20} $(MAKE) test-native BUILD=$(BUILD)/coverage CFLAGS='-O1 -g' VARIANT_FLAGS=--coverage
	gcovr --root . --filter impl/ --gcov-ignore-parse-errors --print-summary --output $(BUILD)/coverage/lines.txt \
		$(BUILD)/coverage/obj/impl

bench-scale: bench-programs ## Check answers, time and memory at 0.1, 1 and 4.4 GB of text; needs 12 GB of disk
	scripts/scale-check $(BUILD)/bin
