#!/usr/bin/env bats
# An oracle with another version of Unicode does not make czgrep wrong, and does not hide a wrong count.
# shellcheck disable=SC2016 # mocks expand their own variables

load czbench

# oracle_without RANGE: the oracle is czgrep with a Unicode that lacks those characters, in Perl's syntax.
oracle_without() {
    mock old 'perl -CSD -pe "tr/'"$1"'/\x{378}/" "$2" | czgrep -c -e "$1"'
    oracle_is '"old", "{pattern}", "{file}"'
}

oracle_is() {
    echo '{"name": "own", "conditions": "None.", "oracle": "own", "cells": [{"routes": ["czgrep-lz4"], "regexsets": ["set.json"]}],
        "routes": {"own": {"format": "plain", "peer": true, "argv": ['"$1"']}}}' >suite.json
}

# patterns TEXT... writes set.json.
patterns() {
    local text entries='' number=0
    for text; do
        entries+="${entries:+,}{\"id\": \"p$((++number))\", \"text\": \"${text//\\/\\\\}\"}"
    done
    echo "{\"patterns\": [$entries]}" >set.json
}

@test "characters that the oracle's Unicode lacks are counted as czgrep's has them" {
    oracle_without '\x{663}\x{664}\x{44F}'
    printf '%s\n' 123 '٣٤٥' '٥٥٥' '٣ 456' 'я' 'éя' 'aя' none >text
    patterns '\d{3}' '^\W' 'a\b' '\p{Cyrillic}' '(?i)Я' '\s'
    run -0 czbench run suite.json --corpus text --runs 2 --out out --report
    [ "$(grep ',0,ok,' out/samples.csv | sort | cut -d, -f10 | xargs)" = '4 0 0 3 3 1' ]
    grep -q 'For pattern p1, .* U+0663 (lines: 2). The count is 4, not the oracle.s 3' out/report.md
    run -1 grep 'For pattern p6' out/report.md
    for count in 3 5; do
        mock liar "echo $count"
        run -1 czbench run suite.json --corpus text --pattern p1 --czgrep mocks/liar --out lie$count
        [[ $output == *"counted $count lines, and the oracle 4"* ]]
    done
}

@test "a merged run has the notes of every shard" {
    oracle_without '\x{663}'
    echo '٣' >text
    patterns '\d' '\w'
    for part in 1 2; do
        czbench run suite.json --corpus text --runs 2 --shard $part/2 --out $part
        [ "$(grep -c 'For pattern' $part/machine.json)" = 1 ]
    done
    czbench merge 1 2 --out out
    [ "$(grep -c 'For pattern' out/machine.json)" = 2 ]
}

@test "other disagreements with the oracle stay wrong" {
    printf '%s\n' '٣' '٥' 7 >text
    patterns '\d'
    # On a line without a disputed character.
    oracle_without '\x{663}'
    sed -i 's/| czgrep/| grep -avx 7 &/' mocks/old
    run -1 czbench run suite.json --corpus text --out line
    [[ $output == *'counted 3 lines, and the oracle 2'* ]]
    # With the same version, and with no Unicode at all.
    mock same 'if [ "$1" = "\P{Cn}" ]; then czgrep -c "$@"; else grep -v ٣ "$2" | czgrep -c "$1"; fi'
    oracle_is '"same", "{pattern}", "{file}"'
    run -1 czbench run suite.json --corpus text --out same
    [[ $output == *'counted 3 lines, and the oracle 2'* ]]
    oracle_is '"rg", "--no-unicode", "-c", "{pattern}", "{file}"'
    run -1 czbench run suite.json --corpus text --out bytes
    [[ $output == *'counted 3 lines, and the oracle 1'* ]]
}

@test "whichever version this system's ripgrep has, czgrep is right on the scripts that Unicode 15 and 16 added" {
    perl -CS -e 'no warnings; print chr, "\n" for 0x10D00 .. 0x10D8F, 0x11F00 .. 0x11F5F' >text
    patterns '\d' '\b' '\P{Lu}'
    run -0 czbench run peers --corpus text --regexset set.json --route czgrep-lz4 --runs 2 --out out
    [ "$(grep -c ',ok,' out/samples.csv)" = 6 ]
}
