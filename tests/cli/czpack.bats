#!/usr/bin/env bats
# czpack as a user meets it, and its files in other programs.

load common

@test "lz4, ripgrep and ugrep read utf8-lz4 at both levels" {
    sample_text 60000 >text
    for level in fast high; do
        czpack -f --format utf8-lz4 --level "$level" text
        lz4 -dc text.lz4 | cmp - text
        [ "$(rg -zc 日本語 text.lz4)" = 51429 ]
        [ "$(ugrep -zc 日本語 text.lz4)" = 51429 ]
        czpack -d text.lz4 -o - | cmp - text
    done
}

@test "it streams from standard input to standard output" {
    sample_text 60000 >text
    czpack --format utf8-lz4 < <(cat text) | czpack -d | cmp - text
    [ "$(czpack --format utf8-lz4 </dev/null | lz4 -dc | wc -c)" = 0 ]
}

@test "it overwrites only with -f, and never its input" {
    echo new >text
    echo precious >out
    refuses 'out: already exists' czpack --format utf8-lz4 text -o out
    [ "$(cat out)" = precious ]
    czpack -f --format utf8-lz4 text -o out
    [ "$(lz4 -dc <out)" = new ]
    ln text alias
    refuses 'the output is the input' czpack -f --format utf8-lz4 text -o alias
    [ "$(cat text)" = new ]
}

@test "a failure or a kill leaves no file, and the old one as it was" {
    mkdir work
    sample_text 60000 | lz4 -B4 | head -c 400000 >cut.lz4
    echo precious >work/old
    refuses 'cut.lz4: offset 400000' czpack -d cut.lz4 -o work/new
    refuses 'cut.lz4: offset 400000' czpack -df cut.lz4 -o work/old
    run -137 timeout -s KILL 0.3 czpack --format utf8-lz4 -9 -j1 -o work/killed </dev/urandom
    [ "$(ls work)" = old ]
    [ "$(cat work/old)" = precious ]
    refuses '/dev/full: write error' czpack --format utf8-lz4 cut.lz4 -o /dev/full
}

@test "the output is as private as the input" {
    echo secret >text
    chmod 600 text
    czpack --format utf8-lz4 text
    [ "$(stat -c %a text.lz4)" = 600 ]
}

@test "progress shows on a terminal only" {
    sample_text 1000 >text
    [ -z "$(czpack --format utf8-lz4 text -o one 2>&1)" ]
    script -qec 'czpack --format utf8-lz4 text -o two' /dev/null | grep -qF '(100%)'
}

@test "bad requests are explained" {
    echo plain >text
    refuses 'give --format or -d' czpack text
    refuses "unknown format 'zip'" czpack --format zip text
    refuses 'not in a compressed format' czpack -d text -o out
    refuses 'no extension' czpack -d text
    refuses 'LZ4 block holds' czpack --format utf8-lz4 --block-size 5M text
    refuses 'missing: No such file' czpack --format utf8-lz4 missing
}

@test "utf8grep says how many blocks were not aligned" {
    seq 40000 | awk '{ print substr("あいうえおかきくけこ", 1 + 3 * ($1 * $1 % 7), 3 * (1 + $1 % 4)) "ん" $1 % 13 }' |
        iconv -c -f utf-8 -t utf-8 >text
    czpack --format utf8-lz4 text -o aligned.lz4
    lz4 -q text ordinary.lz4
    expected=$(grep -c 'うん1' text)
    [ "$(czgrep --engine utf8grep --explain -c 'うん1' aligned.lz4 2>plan)" = "$expected" ]
    grep -q 'through their bytes: 0$' plan
    [ "$(czgrep --engine utf8grep --explain -c 'うん1' ordinary.lz4 2>plan)" = "$expected" ]
    grep -q 'through their bytes: 1$' plan
}

@test "narrow-first decodes only the blocks that have the narrow part" {
    { sample_text 50000 && echo 'The quick brown fox jumps over' && sample_text 50000; } >text
    czpack --format utf8-lz4 --block-size 64K text
    for engine in lz4grep utf8grep; do
        czgrep --engine "$engine" --algorithm narrow-first --explain -n 'The quick brown fox jumps over' text.lz4 >found 2>plan
        [ "$(cat found)" = '50001:The quick brown fox jumps over' ]
        grep -q 'twist width 4' plan
        grep -qE 'blocks [0-9]{2}, decoded to text [23]$' plan
    done
}

@test "auto's samples of an aligned file do not look unaligned where they are cut" {
    perl -CO -e 'srand 1; print "the same start ", map({ chr 0xE01 + rand 46 } 1 .. 200), "\n" for 1 .. 8000' >text
    czpack --format utf8-lz4 --block-size 6160 text
    czgrep --explain -c '\w\d\s' text.lz4 2>why || [ $? = 1 ]
    grep 'the cost model gives' why
}

@test "--no-cut is the same compressor, but cuts characters" {
    LC_ALL=C awk 'BEGIN { for (n = 0; n < 9000; n++) printf "слово %c%c и ещё %d\n", 208, 144 + n * 7 % 47, n }' </dev/null >words
    seq 20000 >digits
    for level in fast high; do
        czpack -f --format utf8-lz4 --level $level --no-cut words
        lz4 -dc words.lz4 | cmp - words
        czgrep --engine utf8grep --explain -c '\w\s\d' words.lz4 2>plan
        grep -q 'through their bytes: 1' plan
        czpack --format utf8-lz4 --level $level -c digits | cmp - <(czpack --format utf8-lz4 --level $level --no-cut -c digits)
    done
    refuses 'does not have' czpack --format repair --no-cut words
}

@test "--unchecked-blocks leaves out the blocks' checksums and nothing else" {
    seq 20000 >digits
    czpack --format utf8-lz4 --block-size 64K -c digits >checked.lz4
    czpack --format utf8-lz4 --block-size 64K --unchecked-blocks -c digits >unchecked.lz4
    lz4 -dc unchecked.lz4 | cmp - digits
    (($(wc -c <checked.lz4) - $(wc -c <unchecked.lz4) == 2 * 4))
    refuses 'index' czpack --format utf8-lz4 --index --unchecked-blocks digits
}

@test "a bad size is named after its option" {
    refuses 'the chunk size must' czpack --format lz1 --chunk-size=1x -c /dev/null
    refuses 'the block size must' czpack --format utf8-lz4 --block-size=1x -c /dev/null
}
