#!/usr/bin/env bats
# czgrep's options, messages and exit statuses.

load common

@test "flags give grep's output and status" {
    sample_text 200 >one
    sample_text 20 >two
    for words in '-c needle' '-n -v 日本' '-i üNÏ' '-F title-1' '-e needle -e 9$' '-c absent' '-w title' '-x line'; do
        read -ra arguments <<<"$words"
        expected=0 actual=0
        grep "${arguments[@]}" one two >expected || expected=$?
        czgrep "${arguments[@]}" one two >actual || actual=$?
        cmp expected actual
        [ "$expected" = "$actual" ]
    done
}

@test "a binary file's lines are withheld unless -a is given" {
    printf 'needle\n\0\n' >binary
    [ "$(czgrep needle binary 2>&1)" = 'czgrep: binary: binary file matches' ]
    [ "$(czgrep -a needle binary)" = needle ]
    [ "$(czgrep -c needle binary)" = 1 ]
}

@test "one bad file does not stop the others" {
    echo needle >good
    run -2 czgrep needle missing . good
    [ "$output" = $'czgrep: missing: No such file or directory\nczgrep: .: Is a directory\ngood:needle' ]
}

@test "an empty file has no lines in any engine" {
    touch empty
    for engine in auto plain pipe decompress lz4grep; do
        run -1 czgrep --engine "$engine" -c '' empty
        [ "$output" = 0 ]
    done
}

@test "a named engine refuses what it cannot serve" {
    echo aa >text
    lz4 -q text text.lz4
    refuses 'unsupported: engine lz4grep does not read plain' czgrep --engine lz4grep a text
    refuses 'unsupported: engine plain does not read lz4' czgrep --engine plain a text.lz4
    refuses 'unsupported: the pattern has 3 class streams' czgrep --engine=lz4grep --twist=2 title text.lz4
    refuses 'unsupported: bit streams cannot' czgrep --engine lz4grep '(a)\1' text.lz4
    refuses 'unsupported: engine lz4grep does not use matcher' czgrep --engine lz4grep --matcher pcre2 a text.lz4
    [ "$(czgrep '(a)\1' text.lz4)" = aa ]
}

@test "bad options and patterns are explained" {
    refuses "unknown engine 'fast'; choose from auto, plain" czgrep --engine fast a
    refuses "unknown ISA 'sse'" czgrep --isa sse a
    refuses 'must be 1, 2, 4 or 8' czgrep --twist 3 a
    refuses "not '0'" czgrep -j0 a
    refuses "'--frobnicate'" czgrep --frobnicate a
    refuses 'no pattern' czgrep
    refuses 'position' czgrep 'a(b'
}

@test "--explain names the route" {
    echo title | lz4 >text.lz4
    czgrep --explain --engine lz4grep --isa scalar -j2 title text.lz4 2>plan
    grep -qF 'format lz4, engine lz4grep, matcher bitstream, isa scalar, threads 2' plan
    grep -qF 'byte classes 6 in 3 streams, character classes 6 in 3 streams, twist width 4' plan
}

@test "a failed write is an error" {
    sample_text 10000 >text
    run -2 sh -c 'czgrep line text >/dev/full'
    [ "$output" = 'czgrep: write error: No space left on device' ]
}

# bats test_tags=long
@test "regexes that begin alike or share a key give grep's output" {
    seq 6000 | awk '{ print "at 10:20:" $1 % 60, "from 10." 19 + $1 % 3 "." $1 * 7 % 256 "." $1 * $1 % 251, ($1 % 5 ? "GET" : "get"), "/Images/é" $1 % 700 ".gif" }' >log
    seq 900 | awk '{ print "10." 20 + $1 % 2 "." $1 * 13 % 256 "." $1 * 5 % 253 }' >subnets
    sed 's/.*/\\b&\\b/' subnets >edged
    seq 1 3 700 | sed 's|.*|GET /Images/.*&\\.g|' >paths
    for list in subnets edged paths; do
        for flags in -c -n -o -w -ic -vc; do
            grep "$flags" -E -f $list log >expected || [ $list$flags = paths-w ]
            czgrep "$flags" -f $list log | cmp - expected
        done
        czgrep --explain -c -f $list log 2>&1 | grep -q 'matcher strings'
    done
}

@test "a list of regexes without keys begins with bit streams, and passes to Hyperscan on a long text" {
    for count in $(seq 70); do echo "[b-y][0-9 ]{$((count % 9 + 1))}[^0-9]{$((count / 9 + 1))}[t-z][1-8]"; done >list
    sample_text 2000 | sed '0~5s/$/z5/; s/title-/t/' >short
    expected=$(grep -cEf list short)
    [ "$expected" -gt 0 ]
    [ "$expected" -lt 2000 ]
    [ "$(czgrep --explain -cf list short 2>said)" = "$expected" ]
    grep -q 'matcher bitstream' said
    [ "$(uname -m)" = x86_64 ] || skip "Hyperscan is only for x86-64"
    [ "$(perl -0777 -ne '$t = $_; print $t for 1 .. 3000' short | czgrep --explain -cf list 2>said)" = $((3000 * expected)) ]
    grep -q 'matcher hyperscan' said
}
