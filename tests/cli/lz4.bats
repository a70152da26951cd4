#!/usr/bin/env bats
# czgrep on files from the real lz4, against GNU grep.

load common

@test "every engine prints what grep prints, for every frame form, from a file and from a pipe" {
    sample_text 30000 >text
    grep -nE 'needle title-1[0-9]+ ' text >expected
    for form in -1 -9 -l '-BD -B4' '-BD -B7 -BX' '-B4 --content-size --no-frame-crc'; do
        read -ra flags <<<"$form"
        lz4 -qf "${flags[@]}" text text.lz4
        for engine in auto pipe decompress lz4grep; do
            czgrep --engine "$engine" -n 'needle title-1[0-9]+ ' text.lz4 | cmp - expected
            czgrep --engine "$engine" -n 'needle title-1[0-9]+ ' < <(cat text.lz4) | cmp - expected
        done
    done
}

@test "a line may cross frames, and skippable frames may stand anywhere" {
    skippable() { printf '\x50\x2a\x4d\x18\x03\x00\x00\x00abc'; }
    { skippable && printf 'one\ntw' | lz4 && skippable && lz4 </dev/null && printf 'o\nthree' | lz4 -l; } >legacy-last
    { skippable && printf 'one\ntw' | lz4 -l && skippable && lz4 </dev/null && printf 'o\nthree' | lz4; } >legacy-first
    for route in {auto,pipe,decompress,lz4grep}:legacy-{first,last}; do
        set -- czgrep --engine "${route%:*}" -n -e '^two$' -e 'e$' "${route#*:}"
        # lz4 1.10 cannot read a legacy frame after an ordinary one, and pipe can only say so.
        if [ "$route" = pipe:legacy-last ] && ! lz4 -qt legacy-last; then
            refuses 'lz4 read this far and failed' "$@"
        else
            [ "$("$@")" = $'1:one\n2:two\n3:three' ]
        fi
    done
}

@test "a cut file gives its name, the offset and the cause" {
    sample_text 3000 | lz4 | head -c 5000 >cut.lz4
    refuses 'cut.lz4: offset 5000: the file is cut short inside an LZ4 block' czgrep -c line cut.lz4
    refuses 'cut.lz4: offset 5000: the file is cut short' czgrep --engine lz4grep line cut.lz4
    refuses 'cut.lz4: offset 5000: lz4 read this far and failed' czgrep --engine pipe -c line cut.lz4
}

@test "a wrong content checksum is an error unless checksums are off" {
    { sample_text 10 | lz4 | head -c -4 && printf 'oops'; } >bad.lz4
    refuses 'content checksum is wrong' czgrep -c line bad.lz4
    refuses 'lz4 read this far' czgrep --engine pipe -c line bad.lz4
    [ "$(czgrep --no-verify -c line bad.lz4)" = 10 ]
    [ "$(czgrep --engine pipe --no-verify -c line bad.lz4)" = 10 ]
}

@test "trailing bytes and a missing dictionary are errors" {
    sample_text 100 >text
    { lz4 <text && echo garbage; } >trailing.lz4
    refuses 'not an LZ4 frame' czgrep -c line trailing.lz4
    lz4 -q -D text text needs.lz4
    refuses 'needs a dictionary' czgrep -c line needs.lz4
}

@test "lz4grep decodes only the blocks that hold printed lines" {
    sample_text 100000 | lz4 -B4 >text.lz4
    czgrep --engine lz4grep --explain '^line 77777 ' text.lz4 >found 2>plan
    grep -q '^line 77777 needle' found
    # The text's opening, up to two blocks, is read to tell a binary file.
    grep -qE 'blocks [0-9]{2}, decoded to text [23]$' plan
}

@test "counting needs little memory and linear time, on one line of 100 MB" {
    { printf x && yes ab | tr -d '\n' | head -c 100000000 && echo y; } | lz4 >line.lz4
    for route in '--engine decompress' '--engine lz4grep' '--engine pipe' '--matcher hyperscan'; do
        read -ra flags <<<"$route"
        [ "$(timeout 120 /usr/bin/time -f %M -o peak czgrep -j1 "${flags[@]}" -c 'x(ab)*y' line.lz4)" = 1 ]
        [ "$(cat peak)" -lt 32000 ]
    done
}

@test "large blocks are left early under -m, and are still checked without it" {
    sample_text 250000 >text
    lz4 -q text text.lz4
    for threads in 1 3; do
        czgrep -j$threads -n -m 3 needle text.lz4 | cmp - <(grep -n -m 3 needle text)
        czgrep -j$threads -n -A 20000 -m 9000 needle text.lz4 | cmp - <(grep -n -A 20000 -m 9000 needle text)
        [ "$(czgrep -j$threads -c needle text.lz4)" = 35714 ]
    done
    # The last bytes before the end mark are literals, so only the content checksum can tell.
    printf X | dd of=text.lz4 bs=1 seek=$(($(wc -c <text.lz4) - 11)) conv=notrunc status=none
    refuses 'content checksum' czgrep -j3 -c needle text.lz4
    [ "$(czgrep -l needle text.lz4)" = text.lz4 ]
}
