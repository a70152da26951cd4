#!/usr/bin/env bats
# --and, --and-not and --record-start on the command line. tests/unit/questions.c has the random tests.

load common

# An entry is a line that starts with "line", and then up to three more.
sample_log() {
    sample_text "$1" | awk '{ print; for (depth = NR % 4; depth; depth--) print "  at frame" NR % 13 "." depth }'
}

# Usage: records_where AWK_CONDITION <LOG   prints them as -n does.
records_where() {
    awk "function end() { if ($1) printf \"%s\", shown; record = shown = \"\" }
        /^line/ && NR > 1 { end() } { record = record \$0 \"\\n\"; shown = shown NR \":\" \$0 \"\\n\" } END { end() }"
}

@test "terms and records work in every format, or the engine says that it cannot" {
    sample_log 9000 >text
    store_in_all_formats
    grep -n needle text | grep title-1 | grep -v '0 padding' >lines
    records_where 'record ~ /needle/ && record ~ /frame3/ && record !~ /\.3/' <text >records
    [[ -s lines && -s records ]]
    for route in "${ENGINES_AND_FILES[@]}"; do
        set -- --engine "${route%:*}" needle "${route#*:}"
        if [[ $route =~ ^(plain|auto|decompress|pipe): ]]; then
            czgrep -n "$@" --and title-1 --and-not '0 padding' | cmp - lines
            [ "$(czgrep -c "$@" --and title-1 --and-not '0 padding')" = "$(wc -l <lines)" ]
            czgrep -n "$@" --record-start ^line --and frame3 --and-not '\.3' | cmp - records
        else
            refuses "engine ${route%:*} takes no --and" czgrep "$@" --and a
            refuses "engine ${route%:*} takes no --record-start" czgrep "$@" --record-start a
        fi
    done
    for matcher in bitstream hyperscan pcre2 strings; do
        czgrep -n --matcher $matcher needle --and title-1 --and-not '0 padding' text.gz | cmp - lines
    done
    { printf '\xFF\xFE' && iconv -t UTF-16LE text; } | czgrep -n needle --record-start ^line --and frame3 --and-not '\.3' | cmp - records
}

@test "a record ends with its member or its file" {
    printf 'S one\nneedle\n' >a
    printf 'other\nS two\nneedle' | gzip >b.gz
    tar cf both.tar a b.gz
    [ "$(czgrep --members -n --record-start ^S needle both.tar)" = \
        $'both.tar{a}:1:S one\nboth.tar{a}:2:needle\nboth.tar{b.gz}:2:S two\nboth.tar{b.gz}:3:needle' ]
    [ "$(czgrep --members -ch --record-start ^S -v needle both.tar | xargs)" = '0 1' ]
    [ "$(czgrep -l --record-start ^S needle --and two a b.gz)" = b.gz ]
    [ "$(czgrep -L --record-start ^S needle --and other a b.gz | xargs)" = 'a b.gz' ]
    [ "$(czgrep -h -C0 --record-start ^S needle a b.gz)" = $'S one\nneedle\n--\nS two\nneedle' ]
}

@test "the usual patterns are alternatives, and the flags apply to every term" {
    printf '%s\n' 'a c' 'b c' 'b cc' 'a' 'A C' 'a . c' >text
    [ "$(czgrep -n -e a -e b --and c --and-not cc text | cut -d: -f1 | xargs)" = '1 2 6' ]
    [ "$(czgrep -nv a --and c text | cut -d: -f1 | xargs)" = '2 3 4 5' ]
    [ "$(czgrep -niw -e a -e b --and c text | cut -d: -f1 | xargs)" = '1 2 5 6' ]
    [ "$(czgrep -F a --and . text)" = 'a . c' ]
    [ "$(czgrep -c '' --and-not $'a\nb' text)" = 1 ]
    refuses '--and-not: pattern, position' czgrep a --and-not '(' text
    refuses '--record-start: pattern, position' czgrep a --record-start '(' text
    refuses 'add to a pattern' czgrep --and a --and c text </dev/null
    refuses 'may be given once' czgrep a --record-start a --record-start b text
}

@test "-F, -i, -w and -x leave the start of a record alone" {
    printf '%s\n' 'Start 1' 'start a.b' 'Start 2' 'A.B' >text
    [ "$(czgrep -Fixc --record-start '^S' a.b text)" = 1 ]
    [ "$(czgrep -Fiwn --record-start '^S' a.b text | cut -d: -f1 | xargs)" = '1 2 3 4' ]
    run -0 czgrep -c --record-start '^none' a text
    [[ $output == *'no line matches --record-start'* ]]
}

@test "-o, --color and --json show the positive terms" {
    sample_log 30000 >text
    lz4 -q -B4 text text.lz4
    for flag in -o --color=always; do
        grep needle text | grep -E 'title-[0-9]+5' | grep -v 'line 1' | grep -E $flag 'needle|title-[0-9]+5' >expected
        czgrep $flag needle --and 'title-[0-9]+5' --and-not 'line 1' text.lz4 | cmp - expected
        records_where 'record ~ /title/ && record ~ /frame1/' <text | cut -d: -f2- >records
        czgrep $flag --record-start ^line title --and frame1 text.lz4 | cmp - <(grep -E $flag 'title|frame1|$' records)
        records_where 'record ~ /frame/ && record !~ /needle/' <text | cut -d: -f2- >records
        czgrep $flag --record-start ^line 'frame[0-9]+' --and-not needle text.lz4 | cmp - <(grep -E $flag 'frame[0-9]+|$' records)
    done
    [ "$(printf 'S\nS a\nxb\n' | czgrep --json --record-start ^S a --and b |
        jq -c 'select(.type == "match").data | [.lines.text, .line_number, .absolute_offset, .submatches[].start]')" = \
        '["S a\nxb\n",2,2,2,5]' ]
    czgrep --json --record-start ^line frame --and-not needle text.lz4 | jq -j '.data.lines.text // ""' | cmp - records
}

@test "the index uses every positive term" {
    { sample_text 30000 && echo 'padding unique-4711' && sample_text 30000; } >text
    czpack --format utf8-lz4 --index --block-size 16K text
    skipped() { czgrep --explain -c "$@" text.lz4 2>&1 | sed -n 's/^  skipped \([0-9]*\) .*/\1/p'; }
    (($(skipped padding) == 0 && $(skipped padding --and-not unique-4711) == 0))
    (($(skipped padding --and . --and unique-4711) > 100))
    [ "$(czgrep -n padding --and unique-4711 text.lz4)" = '30001:padding unique-4711' ]
    [ "$(czgrep -cv padding --and unique-4711 text.lz4)" = 60000 ]
    [ "$(czgrep --record-start '^line 1 ' unique-4711 text.lz4 | wc -l)" = 30001 ]
}

@test "czindex changes no answer, and skips what terms and records allow" {
    mkdir logs
    { sample_log 20000 && echo '  at unique-4711' && sample_log 20000; } >logs/a
    sample_log 9000 | zstd -q >logs/other.zst
    gzip -1k logs/a
    zstd -q logs/a
    tar cf logs/both.tar logs/other.zst logs/other.zst
    czindex -q --span=16K logs
    answer() { czgrep -r --sort=path --members "$@" logs | sed -E '/seconds|skipped by an index/d; s/"elapsed(_total)?":\{[^}]*\}//g'; }
    for unit in -n --record-start=^line '--record-start=^line 1 '; do
        for flag in -n -c -cv -bC2 --json --stats; do
            set -- "$unit" $flag unique-4711 --and 'at ' --and-not nowhere
            answer "$@" >indexed
            [ -s indexed ]
            answer "$@" --no-index | cmp - indexed
        done
    done
    skipped() { czgrep --stats "$@" | sed -n 's/ of those bytes skipped by an index//p'; }
    (($(skipped 'at ' --and unique-4711 logs/a.gz) > 2000000))
    [ "$(skipped --record-start=^line unique-4711 logs/other.zst)" = "$(zstd -dc logs/other.zst | wc -c)" ]
}

@test "records under -z, in binary files and before damage" {
    [ "$(printf 'S\0a\nb\0S\0c\0' | czgrep -z --record-start '^S' b | tr '\0' /)" = $'S/a\nb/' ]
    printf 'S\n\0\nS\nneedle\n' >binary
    run -0 czgrep --record-start ^S needle binary
    [ "$output" = 'czgrep: binary: binary file matches' ]
    run -1 czgrep -Ic --record-start ^S needle binary
    sample_log 9000 | gzip | head -c 30000 >cut.gz
    refuses "$(gzip -dc cut.gz 2>/dev/null | grep -c needle) records were selected before the damage" \
        czgrep --record-start ^line needle cut.gz
}

@test "-q does not wait for the end of a record" {
    mkfifo pipe
    exec 5<>pipe
    printf 'S\nneedle\n' >&5
    timeout 20 czgrep -q --record-start ^S needle <pipe
}

# bats test_tags=long
@test "a record of over 256 MiB is counted in little memory and passed over, but not printed" {
    yes "$(printf 'a%.0s' {1..999})" | head -c 90000000 | zstd -q >piece
    { cat piece piece piece && printf 'S\nneedle\n' | zstd -q; } >text.zst
    [ "$(/usr/bin/time -o peak -f %M czgrep -c -j2 --record-start ^S a text.zst)" = 1 ]
    (($(cat peak) < 100000))
    [ "$(czgrep -n --record-start ^S needle text.zst)" = $'270001:S\n270002:needle' ]
    refuses 'a record of over 256 MiB' czgrep --record-start ^S a text.zst
}
