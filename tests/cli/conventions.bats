#!/usr/bin/env bats
# What people put on top of a format or inside it, and patterns that cannot match. No text is lost in silence.
# shellcheck disable=SC2154 # bats sets stderr

load common

@test "a container that may compress its text gets a note, wherever it is" {
    for kind in 'PAR1\x15\x04:Parquet' 'Obj\x01:Avro' 'ORC\x0A\x03:ORC' 'ARROW1\0\0:Arrow' 'FEA1\0:Feather' 'SEQ\x06:SequenceFile' \
        'LPKSHHRH\0:journal' '\x89HDF\r\n\x1A\n:HDF5' 'PACK\0\0\0\x02:git pack'; do
        printf '%b and more\n' "${kind%:*}" >data
        echo other >first && gzip -fk data && tar cf all.tar first data && zip -q all.zip first data
        for file in data data.gz all.tar all.zip; do
            run -0 --separate-stderr czgrep -c more $file
            [[ $output == 1 && $stderr == *note:*"${kind#*:}"* ]]
        done
    done
    run -0 czgrep -c S <<<'ORCHIDS'
    [ "$output" = 1 ]
}

@test "a later member that is compressed again gets a note, on any number of threads" {
    seq 900000 >text && seq 999 | gzip >inner
    for packer in gzip zstd; do
        { $packer <text && $packer <inner; } >mixed
        for threads in 1 2; do
            run -0 czgrep -j$threads -c 7 mixed
            [[ $output == *'compressed once more'* ]]
        done
        { $packer <inner && $packer <inner; } >nested
        run -0 czgrep -cx 7 nested
        [ "$output" = 2 ]
    done
    run -0 czpack --format utf8-lz4 inner
    [[ $output == *'compressed already'* ]]
}

@test "BGZF without its end marker gets a note" {
    seq 900000 | bgzip >whole.gz
    head -c -28 whole.gz >cut.gz
    echo 7 | gzip | cat cut.gz - >mixed.gz
    for threads in 1 2; do
        run -0 czgrep -j$threads -cx 7 cut.gz
        [[ $output == 1$'\n'*'lacks its end marker'* ]]
        run -0 czgrep -j$threads -hcx 7 whole.gz mixed.gz
        [ "$output" = $'1\n2' ]
    done
}

@test "a .warc.zst brings its dictionary, which may be compressed" {
    mkdir records
    for record in $(seq 150); do seq -f 'item %g' $((record * 9)) $((record * 9 + 8)) >"records/$record"; done
    zstd -q --train-cover=k=64,d=8 --maxdict=1024 records/* -o words 2>/dev/null
    zstd -q words
    for dictionary in words words.zst; do
        { perl -e 'print pack "VV", 0x184D2A5D, -s shift' $dictionary && cat $dictionary && zstd -qcD words records/*; } >crawl
        [ "$(czgrep -c item crawl)" = 1350 ]
        [ "$(czgrep -c item < <(cat crawl crawl))" = 2700 ]
    done
}

@test "macOS's attribute files and the zeros after a .tar.Z or a .jsonlz4 are no damage" {
    for suffix in gz zip br rp lz1; do
        printf '\0\5\26\7\0\2\0\0Mac OS X        \0\0' >._a.$suffix
        run -1 czgrep needle ._a.$suffix
        [ -z "$output" ]
    done
    for lines in 100 500 1000 2000 3000; do
        seq $lines >text
        for zeros in 1 2 3; do
            { tar cf - text | compress && head -c $zeros /dev/zero; } >a.tar.Z
            [ "$(czgrep --members -hcx 77 a.tar.Z)" = 1 ]
        done
    done
    printf 'mozLz40\0\7\0\0\0\x70needle\n\0\0\0\0\0' >a.jsonlz4
    [ "$(czgrep needle a.jsonlz4)" = needle ]
}

@test "a pattern that can never match gets a note" {
    printf 'a\nb\n' >text
    run -1 czgrep 'a\nb' text
    [[ $output == *'needs a line end'* ]]
    for pattern in 'c\n?' 'a\nb|c' 'c[^\n]'; do
        run -1 czgrep "$pattern" text
        [ -z "$output" ]
    done
    printf 'a\rb\r' >patterns
    run -1 czgrep -f patterns text
    [[ $output == *'patterns: note: its lines end in CR alone'* ]]
}
