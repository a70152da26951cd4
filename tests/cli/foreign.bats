#!/usr/bin/env bats
# The files that people have: rarer formats, dictionaries, layers, cuts, and what cannot be read.

load common

@test "rarer formats are read by content, and brotli by name" {
    sample_text 7000 >text
    xz -Flzma <text >a && lzip <text >b && pigz -z <text >c && pigz -0z <text >d && xz -Flzma --lzma1=lc=0,pb=0 <text >e
    for file in a b c d e; do
        [ "$(czgrep -c needle $file)" = 1000 ]
        [ "$(czgrep -c needle < <(cat $file && echo))" = 1000 ]
    done
    [ "$(cat b b | czgrep -c needle)" = 2000 ]
    brotli -4 <text >text.br && gzip -k text.br && brotli </dev/null >empty.br && cp text README.br
    [ "$(czgrep -hc '' text.br text.br.gz empty.br README.br | xargs)" = '7000 7000 0 7000' ]
}

@test "compression inside compression is opened, or refused by an engine that has no text" {
    sample_text 7000 | gzip >text
    store_in_all_formats
    for pair in "${ENGINES_AND_FILES[@]:1}"; do
        case $pair in
        auto* | decompress* | pipe* | lzgrep:*gz) [ "$(czgrep --engine "${pair%:*}" -c needle "${pair#*:}")" = 1000 ] ;;
        *) refuses 'compressed again' czgrep --engine "${pair%:*}" -c needle "${pair#*:}" ;;
        esac
    done
    czpack -d text.gz -o once && cmp once text
    head -c 3000 text | xz >cut.xz && refuses 'in the gzip file inside the xz one' czgrep -c needle cut.xz
    for _ in 2 3 4 5 6 7 8; do gzip <text >next && mv next text; done
    [ "$(czgrep -c needle text)" = 1000 ]
    gzip <text >nine && refuses 'nested more than 8 deep' czgrep needle nine
}

@test "inner compression is seen even if it has no magic, or the first block is tiny" {
    # A Hadoop record of one block of 3,000 literals.
    { printf '\0\0\x0b\xb8\0\0\x0b\xc5\xf0' && printf '\xff%.0s' {1..11} && printf '\xb4' &&
        printf 'needle %02d\n' {0..99} {0..99} {0..99}; } >text
    [ "$(czgrep -c ^needle text)" = 300 ]
    store_in_all_formats
    for pair in "${ENGINES_AND_FILES[@]:1}"; do
        case $pair in
        auto* | decompress* | pipe* | lzgrep:*gz) [ "$(czgrep --engine "${pair%:*}" -bm1 needle "${pair#*:}")" = '0:needle 00' ] ;;
        *) refuses 'compressed again' czgrep --engine "${pair%:*}" -c needle "${pair#*:}" ;;
        esac
    done
    tar cf text.tar text && czgrep -c absent text.tar 2>&1 | grep -q 'has a compressed member'
    sample_text 7000 | xz >inner
    { head -c 2 inner | lz4 -BD && tail -c +3 inner | lz4 -B4 -BD; } >split.lz4
    head -c 200 inner >short && czpack --format lz1 --chunks 100 short
    [ "$(czgrep -c needle split.lz4)" = 1000 ]
    for pair in lz4grep:split.lz4 utf8grep:split.lz4 lz1:short.lz1; do
        refuses 'compressed again' czgrep --engine "${pair%:*}" -c needle "${pair#*:}"
    done
}

@test "a dictionary is used, and asked for" {
    sample_text 30000 >text && head -c 90000 text >dictionary
    split -l 100 text part && zstd -q --train --maxdict=4000 part* -o trained
    lz4 -qc -D dictionary text >a.lz4 && lz4 -qc -B4 -D dictionary text >b.lz4 && lz4 -qc -B4 -BD -D dictionary text >c.lz4
    zstd -qc -D dictionary text >d.zst && zstd -qc -D trained text >e.zst
    for file in a.lz4 b.lz4 c.lz4 d.zst; do
        refuses --dictionary czgrep -c needle $file
        cat $file $file | czgrep --dictionary dictionary '' | cmp - <(cat text text)
        czgrep --engine pipe --dictionary dictionary '' $file | cmp - text
    done
    refuses --dictionary czgrep -c needle e.zst
    czgrep --dictionary trained '' e.zst | cmp - text
    refuses 'absent: No such file' czgrep --dictionary absent x e.zst
    refuses 'takes no --dictionary' czgrep --engine lz4grep --dictionary dictionary x a.lz4
}

@test "what cannot be read is an error that names it, and other binaries stay quiet" {
    sample_text 300 | xz | tail -c +40 >noise
    while read -r magic name; do
        (printf '%b' "$magic" && cat noise) >file
        refuses "$name" czgrep -c needle file
        gzip <file >file.gz && refuses "$name" czgrep -c needle file.gz
    done <<'END'
\x89LZO\0\r\n lzop
Rar!\x1a\x07\x01 RAR
\xff\x06\0\0sNaPpY Snappy
Salted__ OpenSSL
\x8c\x0d\x04\x09\x03 OpenPGP
age-encryption.org/v1\n age
END
    mkdir folder
    for suffix in gz zst xz bz2 lz4 Z zip 7z lzma lz br rar; do
        cp noise "file.$suffix" && refuses "file.$suffix" czgrep -c needle "file.$suffix"
        printf 'caf\xe9 needle\n' >"folder/text.$suffix" && : >"folder/empty.$suffix" && echo needle | bzip2 >"folder/other.$suffix"
    done
    (printf '\x89PNG\r\n\x1a\n' && cat noise) >folder/a.png && cp "$(command -v czpack)" noise folder
    head -c 5000 /dev/zero >folder/zeros
    czgrep -rl needle folder >found 2>said
    [ "$(wc -l <found)" = 24 ] && [ ! -s said ]
}

@test "the line that a cut leaves unfinished is searched, and the message counts the lines" {
    (sample_text 700 && printf PANIC) >text
    gzip <text | head -c -8 >a && lz4 <text | head -c -9 >b && xz <text | head -c -20 >c
    for file in a b c; do
        run -2 --separate-stderr czgrep -o PAN $file
        [ "$output" = PAN ]
        run -2 --separate-stderr czgrep -c 'needle|PAN' $file
        [ "$output" = '' ]
        refuses '101 lines were selected before the damage' czgrep -c 'needle|PAN' $file
        run -2 --separate-stderr czgrep -l PAN $file
        [ "$output" = $file ]
        czgrep -q PAN $file
    done
    (compress -c text && printf '\377\377\377') >bad.Z
    for engine in slp lzgrep decompress; do
        run -2 --separate-stderr czgrep --engine $engine -o PAN bad.Z
        [ "$output" = PAN ]
    done
}

@test "white space after the last member is ignored" {
    sample_text 700 >text
    store_in_all_formats
    for file in text.{gz,zst,xz,bz2,lz4,lz1}; do
        [ "$( (cat "$file" && printf ' \r\n\0\0\n') | czgrep -c needle)" = 100 ]
        (cat "$file" && printf '\n\n\n\nneedle\n') >longer && refuses offset czgrep -c needle longer
    done
}

# Usage: says PART COMMAND...   An empty PART expects silence.
says() {
    "${@:2}" >/dev/null 2>said || [ $? = 1 ]
    cat said
    if [ -n "$1" ]; then [ "$(grep -c -- "$1" said)" = 1 ] && [ "$(wc -l <said)" = 1 ]; else [ ! -s said ]; fi
}

@test "a doubtful answer gets one note, and only when it matters" {
    sample_text 70000 >text && gzip -1k text && tr '\n' '\r' <text >cr && tr '\n' '\0' <text | gzip -1 >nul.gz
    says 'lines end in NUL' czgrep -zc needle text.gz text.gz
    says '' czgrep -zc needle nul.gz text
    says '' czgrep -z absent text.gz
    says '' czgrep -zPo 'padding\nline 7 ' text.gz
    says 'CR alone' czgrep -c needle cr
    says 'CR alone' czgrep -c '^line 2 ' cr
    says '' czgrep -l needle cr
    (seq 300000 && printf 'Z\xc3\xbcrich\n' && seq 300000 && printf 'Z\xfcrich\n') >mixed
    says 'not UTF-8' czgrep -c Zürich mixed mixed
    says '' czgrep -c rich mixed
    says '' czgrep -l Zürich mixed
    says '' czgrep -c Ünïcode text
    tail -n 1 mixed | cat - text | compress >mixed.Z
    says 'not UTF-8' czgrep -c Ünïcode mixed.Z
    seq 2000 | compress -b9 >nine.Z && seq 20 | compress -fb9 >short.Z
    run czgrep -c 1 nine.Z
    [[ $output == *9-bit* ]]
    says '' czgrep -c 1 short.Z
}

@test "UCS-2 and UCS-4 keep their alignment after a bad unit" {
    (echo 'a 😀' && seq 50) | iconv -t UTF-16LE >two
    (printf '\xff\xff\xff\xff' && seq 50 | iconv -t UCS-4BE) >four
    [ "$(czgrep -s --encoding=UCS-2LE -c '[0-9]$' two)" = 50 ]
    [ "$(czgrep -s --encoding=UCS-4BE -c '[0-9]$' four)" = 50 ]
}
