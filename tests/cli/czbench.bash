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
    # Tests run side by side, which czbench would call a busy machine.
    export CZBENCH_PROC_STAT=$PWD/stat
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

# claim ID KEYS prints a claim, and outline SUITE SHOW CLAIMS makes those the paper's claims.
claim() {
    printf '{"id": "%s", "says": "Claim %s", "place": "p. 1", "published": "4", %s}' "$1" "$1" "$2"
}
outline() {
    printf '{"parts": [{"name": "one", "title": "A paper", "source": "By no one.", "items": [
        {"heading": "Table 1", "suite": "%s", "show": [%s], "claims": [%s]}]}]}' "$@" >data/paper/outline.json
}

# fixture_paper writes into out/ the LaTeX of a paper with a claim of each verdict about the fixture.
fixture_paper() {
    mkdir runs
    cp -r "$root/tests/fixtures/results" runs/fixture
    local sides='"baseline": "B", "routes": ["ours"], "baselines": ["fast"], "corpora": ["small"]'
    local odd="\"both\": {$sides, \"patterns\": [\"odd\"]}"
    outline fixture '{"table": "ratios-cells"}, {"plot": "ratios"}, {"table": "absent"}' "
        $(claim A "$odd, \"at_least\": 3.6, \"today\": {\"baselines\": [\"absent\"]}"),
        $(claim B "$odd, \"at_most\": 70, \"saving\": true, \"today\": {\"routes\": [\"fast\"], \"baselines\": [\"ours\"]}"),
        $(claim C "\"both\": {$sides, \"each\": [\"pattern\"]}, \"at_least\": 2, \"today\": {\"unmeasured\": \"why not\"}")"
    czbench paper runs --out out
}
