# The reproduction report. An interrupted `make paper` goes on where it stopped if it is given the same PAPER_RESULTS.
PAPER_SUITES ?= thesis-ascii thesis-unicode thesis-large slp lzgrep lz1
ifndef PAPER_RESULTS
PAPER_RESULTS := results/paper-$(shell date -u +%Y%m%d-%H%M%S)
endif
PAPER_PDF ?= paper/report.pdf
# The seconds that each suite may spend on further runs for its undecided claims.
PAPER_DECIDE ?= 20

# A wrong count, which is exit status 1, fails the target only after the PDF is there.
.PHONY: paper paper-pdf
paper: ## Test the papers' claims, and build paper/report.pdf and claims.csv; installs missing packages
	@scripts/need-packages paper
	@$(MAKE) -s -j$(JOBS) all
	@out=$(call shell_word,$(PAPER_RESULTS)); status=0; \
	echo "To go on after an interruption: make paper PAPER_RESULTS=$$out"; \
	for suite in $(PAPER_SUITES); do \
		how=--decide=$(PAPER_DECIDE); [ "$$suite" != kernels ] || how=--isa=all; \
		$(BUILD)/bin/czbench run "$$suite" --out "$$out/$$suite" --resume --no-extras --report $$how $(BENCH_FLAGS) || status=$$?; \
		[ $$status -le 1 ] || exit $$status; \
	done; \
	$(MAKE) paper-pdf PAPER_RESULTS="$$out" && exit $$status

paper-pdf: ## Build paper/report.pdf and claims.csv from the runs in PAPER_RESULTS, without measuring
	@scripts/need-packages paper
	@$(MAKE) -s -j$(JOBS) all
	@rm -rf $(BUILD)/paper
	@$(BUILD)/bin/czbench paper $(call shell_word,$(PAPER_RESULTS)) --out $(BUILD)/paper >/dev/null
	@cd $(BUILD)/paper && lualatex -no-shell-escape -interaction=nonstopmode -halt-on-error report.tex >lualatex.out || \
		{ tail -n 20 lualatex.out; false; }
	@! grep 'Missing character' $(BUILD)/paper/report.log || echo "No installed font has those characters." >&2
	@pdf=$(call shell_word,$(PAPER_PDF)); claims=$$(dirname -- "$$pdf")/claims.csv; \
	cp $(BUILD)/paper/report.pdf "$$pdf" && cp $(BUILD)/paper/claims.csv "$$claims" && \
	printf 'Report: %s\nClaims: %s\n' "$$pdf" "$$claims"
