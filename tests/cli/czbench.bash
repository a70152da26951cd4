# Shared by the tests of czbench. Nothing uses the network: downloads are file:// URLs and a stand-in apt-get.
bats_require_minimum_version 1.5.0

setup() {
    root=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
    bin=$(cd "$root" && cd "${CZGREP_BIN:-build/bin}" && pwd)
    cd "$BATS_TEST_TMPDIR" || return
    mkdir data mocks
    cp -r "$root"/{suites,regexsets,plots,paper} data/
    mkdir data/corpora
    cp "$root"/corpora/{fetch,manifest.json} data/corpora/
    export CZBENCH_DATA=$PWD/data CZBENCH_CACHE=$PWD/cache PATH=$PWD/mocks:$bin:$PATH
    mock apt-get 'echo "E: no network in a test"; exit 100'
    printf 'the title\nfirst line\nsubtitle 2001-02-03\n' >text
}

# mock NAME SCRIPT puts a program on the PATH.
mock() {
    printf '#!/bin/sh\n%s\n' "$2" >"mocks/$1"
    chmod +x "mocks/$1"
}

# tool_suite TOOL... writes suite.json, in which each TOOL is a user's own peer.
tool_suite() {
    local tool routes='' names=''
    for tool; do
        routes+="${routes:+,}\"$tool\": {\"format\": \"plain\", \"peer\": true,"
        routes+=" \"argv\": [\"$tool\", \"-c\", \"{pattern}\", \"{file}\"]}"
        names+="${names:+,}\"$tool\""
    done
    printf '{"name": "own", "conditions": "None.", "routes": {%s},
        "cells": [{"routes": [%s], "regexsets": ["thesis-ascii"]}]}' "$routes" "$names" >suite.json
}

# one_cell [OPTION...] runs the smallest useful benchmark into out/.
one_cell() {
    czbench run peers --route rg-plain --pattern title --runs 2 --out out "$@"
}

# refused MESSAGE ARGUMENT... expects czbench to exit 2 and say MESSAGE.
refused() {
    run -2 czbench "${@:2}"
    [[ $output == *"$1"* ]] || {
        echo "got: $output"
        return 1
    }
}

# fixture_paper writes into out/ the LaTeX of a paper with three claims about the fixture.
# shellcheck disable=SC2016 # the point is that nothing expands
fixture_paper() {
    mkdir runs
    cp -r "$root/tests/fixtures/results" runs/fixture
    claim() { printf '{"says": "%s", "test": "T", "table": "ratios", "rows": {"Corpus": "all"}, %s}' "$@"; }
    value='"value": "against the best of slow and fast `echo ran` 1%s_x"'
    cat >data/paper/outline.json <<JSON
{"parts": [{"title": "A paper", "source": "By no one.", "items": [{"heading": "Table 1", "suite": "fixture",
  "show": [{"table": "ratios-cells"}, {"plot": "ratios"}, {"table": "absent"}],
  "claims": [$(claim First "$value, \"at_least\": 3.9"), $(claim Second "$value, \"at_most\": 3.9, \"cause\": \"Why not\""),
    $(claim Third '"value": "absent", "at_least": 1')]}]}]}
JSON
    czbench paper runs --out out
}
