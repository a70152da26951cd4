# Installation. The programs find their data in ../share/czgrep, so a tree may be moved after it is installed.
PREFIX ?= /usr/local
VERSION := $(shell sed -n 's/.*CZGREP_VERSION "\(.*\)"/\1/p' impl/core/base/version.h)
SEARCH_PROGRAMS := czgrep czpack czindex
HELPER_PROGRAMS := czbench-decode czbench-slurm
DATA_FILES = $(wildcard suites/*.json suites/published/*.json regexsets/*.json plots/*.gp plots/page.*) corpora/manifest.json \
	corpora/thesis-matches.txt $(wildcard paper/*.json paper/*.tex)
DOC_FILES = README.md LICENSE CITATION.cff $(wildcard docs/*.md impl/*/README.md)
ROOT = $(DESTDIR)$(PREFIX)

# $1 is the programs.
install_programs = for program in $1; do \
		install -D $(BUILD)/bin/$$program "$(ROOT)/bin/$$program" && \
		install -Dm644 man/$$program.1 "$(ROOT)/share/man/man1/$$program.1" && \
		install -Dm644 completions/czgrep "$(ROOT)/share/bash-completion/completions/$$program" || exit; \
	done

.PHONY: install install-minimal uninstall deb
install: all install-minimal ## Install under PREFIX (default /usr/local), within DESTDIR
	$(call install_programs,czbench)
	@for file in $(DATA_FILES); do install -Dm644 $$file "$(ROOT)/share/czgrep/$$file" || exit; done
	install -D $(BUILD)/bin/czbench-decode "$(ROOT)/bin/czbench-decode"
	install -D scripts/czbench-slurm "$(ROOT)/bin/czbench-slurm"
	install -D corpora/fetch "$(ROOT)/share/czgrep/corpora/fetch"
	@for program in $(HELPER_PROGRAMS); do ln -sf czbench.1 "$(ROOT)/share/man/man1/$$program.1" || exit; done

install-minimal: search-programs ## Install only czgrep, czpack, czindex and the docs
	$(call install_programs,$(SEARCH_PROGRAMS))
	@for file in $(DOC_FILES); do install -Dm644 $$file "$(ROOT)/share/doc/czgrep/$$file" || exit; done

.PHONY: search-programs
search-programs: $(SEARCH_PROGRAMS:%=$(BUILD)/bin/%)

# Files that a user has added, such as suites, stay.
uninstall: ## Remove what install put there
	for program in $(SEARCH_PROGRAMS) czbench $(HELPER_PROGRAMS); do \
		rm -f "$(ROOT)/bin/$$program" "$(ROOT)/share/man/man1/$$program.1" \
			"$(ROOT)/share/bash-completion/completions/$$program"; \
	done
	@for file in $(DATA_FILES:%=czgrep/%) czgrep/corpora/fetch $(DOC_FILES:%=doc/czgrep/%); do \
		rm -f "$(ROOT)/share/$$file"; \
	done
	@for folder in czgrep doc/czgrep; do \
		! test -d "$(ROOT)/share/$$folder" || find "$(ROOT)/share/$$folder" -depth -type d -empty -delete; \
	done

# The two packages exclude each other, so that either file installs by itself. The second has a folder of its own, so that
# `apt install ./build/*.deb` names just one.
deb: ## Build the Debian packages build/czgrep_*.deb and build/minimal/czgrep-minimal_*.deb; installs missing packages
	@scripts/need-packages deb
	rm -rf $(BUILD)/deb
	@$(MAKE) -s -j$(JOBS) install DESTDIR=$(abspath $(BUILD))/deb/debian/czgrep PREFIX=/usr
	@$(MAKE) -s install-minimal DESTDIR=$(abspath $(BUILD))/deb/debian/czgrep-minimal PREFIX=/usr
	scripts/build-deb $(BUILD)/deb czgrep $(VERSION) $(BUILD)
	scripts/build-deb $(BUILD)/deb czgrep-minimal $(VERSION) $(BUILD)/minimal
