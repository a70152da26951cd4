# The regression gate. AB_FLAGS goes to `czbench ab`, as in: make regress BASE=HEAD~3 AB_FLAGS='--out results/mine'
BASE ?= HEAD

.PHONY: regress
regress: ## Test the working tree for more time or instructions than the git ref BASE; installs missing packages
	@scripts/need-packages regress >&2
	@$(MAKE) -s -j$(JOBS) all >&2
	@commit=$$(git rev-parse --verify --quiet --end-of-options $(call shell_word,$(BASE)^{commit})) || \
		{ echo "BASE names no commit." >&2; exit 2; }; \
	base=$(BUILD)/regress/$$commit; \
	mkdir -p "$$base" && git archive "$$commit" | tar -x -C "$$base" && \
	$(MAKE) -s -j$(JOBS) -C "$$base" BUILD=build build/bin/czgrep >&2 && \
	$(BUILD)/bin/czbench ab "$$base/build/bin/czgrep" $(BUILD)/bin/czgrep --metric both $(AB_FLAGS)

$(BUILD)/bin/czgrep-slowed: $(BUILD)/obj/tools/slowdown.o $(CZGREP_OBJECTS) $(BUILD)/libczgrep.a
	$(LINK) -Wl,--wrap=main $^ $(call library_links,$(LIBRARIES)) -o $@
