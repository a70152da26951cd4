#!/usr/bin/env bats
# A user's own method in the thesis's tables; choosing tables and baselines; routes that extend and sweep.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the mocks expand their own words

load czbench

# thesis OPTION... runs one pattern of thesis-ascii into a new out/.
thesis() {
    rm -rf out
    czbench run thesis-ascii --corpus text --pattern title --runs 3 --out out "$@"
}

routes_run() {
    tail -n +2 "${1:-out}/samples.csv" | cut -d, -f3 | sort -u | xargs
}

@test "a tool gets its column and curve, and is set against the baseline" {
    run -0 thesis --table table-5.2-thesis --baseline decompress-thesis --report \
        --tool 'mine=czgrep -c {options} -e {pattern} {lz4}'
    [ "$(routes_run)" = 'decompress-thesis lz4grep-thesis mine pipe-thesis plain-thesis' ]
    [ "$(tail -n +2 out/tables/answer.csv | cut -d, -f1,2 | xargs)" = \
        'mine,decompress-thesis plain-thesis,decompress-thesis pipe-thesis,decompress-thesis lz4grep-thesis,decompress-thesis' ]
    head -n 1 out/tables/table-5.2-thesis.csv | grep -q '"decompress, thesis",.*,mine,mine s.d.,'
    grep -q '>mine<' out/plots/figure-5.1-thesis.svg
    run -1 grep -q 'Table 5.2' out/plots/figure-5.1-thesis.svg
    grep -q '\\label{tab:table-5.2-thesis}' out/tables/table-5.2-thesis.tex
    grep -q "<button>Decompress first (thesis's conditions)<" out/report.html
    grep -q '<dt>Decompress first</dt><dd>Decodes the text' out/report.html
}

@test "without --baseline, a guest meets the suite's own baselines" {
    run -0 thesis --quick --tool 'mine=lz4 -dc {lz4} | grep -c -e {pattern}' --report
    [[ $output == *'  mine against decompress-thesis: '* && $output != *'against mine'* ]]
    grep -q ',mine,' out/tables/table-5.2.csv
}

@test "a route that a user adds is a guest, whether the command line or the suite names it" {
    sed -i '1a "new": {"format": "lz4", "peer": true, "argv": ["rg", "-zc", "{pattern}", "{file}"]},' data/suites/routes.json
    run -0 thesis --route new --route decompress-thesis --report
    [[ $output == *'  new against decompress-thesis: '* ]]
    grep -q ',new,' out/tables/table-5.2-thesis.csv
    sed -i '0,/"plain-thesis", /s//"new", &/' data/suites/thesis-ascii.json
    run -0 thesis --quick --table 5.1 --report
    grep -q '>new<' out/plots/figure-5.1.svg
}

@test "--engine brings an engine that the suite lacks" {
    run -0 thesis --engine slp --route decompress-thesis --report
    [[ $output == *'  slp against decompress-thesis: '* ]]
    grep -q ',slp,' out/tables/table-5.2-thesis.csv
    mock other 'echo "$@" >>seen; echo 2'
    run -0 thesis --engine brand-new --czgrep mocks/other
    [ "$(routes_run)" = brand-new ]
    grep -q -e '--engine=brand-new -e title .*lz4' seen
}

@test "--table runs only what the table needs, in the suites that have it" {
    czbench run thesis-ascii thesis-unicode --corpus articles:50kB --runs 2 --table table-4.1 --out out
    [ "$(tail -n +2 out/thesis-ascii/samples.csv | cut -d, -f1,3,4 | sort -u)" = profile,lz4grep,ascii-digit ]
    [ ! -e out/thesis-unicode ]
    czbench run peers --corpus text --runs 2 --table peers-tiny --table limits --out peers
    [ "$(routes_run peers)" = 'czgrep-tiny limit-liblz4 limit-liblz4-xxh32 limit-own-xxh32 rg-tiny' ]
    refused "is named 'table-9'; see \`czbench list tables\`" run thesis-ascii --table table-9
    refused "no route is named 'nope'" run thesis-ascii --baseline nope
    czbench list tables | grep -q figure-5.1-thesis
}

@test "an empty run names the filters that emptied it" {
    refused 'no cell passes --route lz4grep together with --engine pipe' run thesis-ascii --route lz4grep --engine pipe --pattern title
    refused 'no cell passes --route pipe-* together with --kind profile' run thesis-ascii --route 'pipe-*' --kind profile
    refused 'no cell passes --pattern title together with --table table-4.1' run thesis-ascii --table table-4.1 --pattern title
    mkdir folder && cp text folder
    refused 'no {given} form' run own --corpus folder --route '*-given'
}

@test "routes extend and sweep, and lists take wildcards" {
    mock show 'echo "$@" | sed "s|/.*||" >>seen; echo 2'
    cat >suite.json <<'JSON'
{"name": "a", "conditions": "", "routes": {
 "first": {"label": "L", "format": "plain", "peer": true, "argv": ["show", "-c", "-e", "{pattern}", "{file}"]},
 "r-{n}-{mode}": {"extends": "first", "sweep": {"n": [1, 20], "both": [{"mode": "x", "flag": "-X"}]},
                  "label": "{label} {n}", "parameters": {"threads": "{n}"}, "add": ["-j{n}", "{flag}"]}},
 "cells": [{"routes": ["r-*"], "regexsets": ["title"]}],
 "tables": [{"kind": "curves", "name": "c", "title": "C", "routes": ["r-*"], "x": "threads"}]}
JSON
    czbench run suite.json --corpus text --runs 2 --out out --report
    [ "$(sort -u seen | xargs)" = '-c -j1 -X -e title -c -j20 -X -e title' ]
    [ "$(cut -d, -f2,3 out/tables/c.csv | sed 's/,[0-9].*//' | xargs)" = 'threads,L 1 1 20,n/a' ]
    while IFS='|' read -r change message; do
        sed "$change" suite.json >bad.json
        refused "$message" run bad.json --corpus text
    done <<'CASES'
s/"extends": "first"/"extends": "later"/|extends 'later', which is no route that stands before it
s/"r-{n}-{mode}"/"r-{mode}"/|its sweep makes 'r-x' twice
s/\[1, 20\]/[]/|"sweep" maps names to arrays
s/"r-\*"/"q-*"/|no route's name matches 'q-*'
s/"x": "threads"/"x": 1/|"x": expected a string
CASES
}

@test "the manual's examples of a suite and of routes run" {
    awk '/^```json/ { file = ++count ".json"; next } /^```/ { file = "" } file { print >file }' "$root/docs/suites.md"
    run -0 czbench run 1.json --corpus text --dry-run
    printf '{"name": "a", "conditions": "", "routes": %s, "cells": [{"routes": ["lz4grep-*-scalar"], "regexsets": ["title"]}]}' \
        "$(cat "$(grep -l '"sweep"' [0-9]*.json)")" >suite.json
    czbench run suite.json --corpus text --pattern 'i' --runs 2 --out out
    [ "$(routes_run)" = 'lz4grep-1-scalar lz4grep-2-scalar' ]
}
