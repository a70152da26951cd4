#!/usr/bin/env bats
# The installed tree works away from the checkout.

load common

@test "install, search, measure, report, complete and uninstall" {
    checkout=$BATS_TEST_DIRNAME/../..
    build=$(dirname "$(dirname "$(command -v czgrep)")")
    installer() { MAKEFLAGS='' make -s -C "$checkout" -o all -o search-programs BUILD="$build" DESTDIR="$PWD/staged" PREFIX=/opt/cz "$1"; }
    installer install
    mv staged moved
    PATH=$PWD/moved/opt/cz/bin:$PATH
    sample_text 700 >text
    [ "$(gzip <text | czgrep -c needle)" = 100 ]
    CZBENCH_CACHE=$PWD/cache czbench run thesis-ascii --corpus text --route lz4grep --pattern title --runs 2 --out run
    czbench report run
    [ -s run/plots/figure-5.1.svg ]
    [ -s moved/opt/cz/share/man/man1/czgrep.1 ]

    # shellcheck disable=SC2016 # for the inner shell
    complete='. "$0" && COMP_WORDS=("$@") && COMP_CWORD=$(($# - 1)) && _czgrep "$1" && echo "${COMPREPLY[*]}"'
    [ "$(bash -c "$complete" moved/opt/cz/share/bash-completion/completions/czgrep czgrep --algorithm = d77-b)" = 'd77-bm d77-bom d77-bm-gunzip d77-bom-gunzip' ]
    [ "$(bash -c "$complete" moved/opt/cz/share/bash-completion/completions/czpack czpack --look)" = --look-ahead ]

    mv moved staged
    installer uninstall
    [ -z "$(find staged -type f)" ]
}

@test "install-minimal has the search and no harness, and the citation has the programs' version" {
    checkout=$BATS_TEST_DIRNAME/../..
    build=$(dirname "$(dirname "$(command -v czgrep)")")
    MAKEFLAGS='' make -s -C "$checkout" -o search-programs BUILD="$build" PREFIX="$PWD/prefix" install-minimal
    [ "$(echo prefix/bin/*)" = 'prefix/bin/czgrep prefix/bin/czindex prefix/bin/czpack' ]
    [ ! -e prefix/share/czgrep ]
    [ "czgrep $(sed -n 's/^version: //p' prefix/share/doc/czgrep/CITATION.cff)" = "$(prefix/bin/czgrep --version | head -n 1)" ]
}
