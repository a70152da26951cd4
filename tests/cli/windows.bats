#!/usr/bin/env bats
# Text that is longer than the memory it is decoded in, and files of many members.

load common

# 12 MB, with repeats from near and far.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    perl -e 'srand 2; for (1 .. 160000) {
        push @seen, rand() < 0.4 && @seen ? $seen[-1 - rand(rand() < 0.5 && @seen > 50 ? 50 : @seen)]
            : sprintf "%x %s %x", rand 2**32, "word " x rand 22, rand 2**32;
        print "$seen[-1]", $_ % 9973 ? "\n" : " rare\n" }' >text
}

text() {
    cat "$BATS_FILE_TMPDIR/text"
}

# Usage: same_for_any_threads ARGUMENT...   leaves the output, the message and the status in `once`.
same_for_any_threads() {
    czgrep -j1 "$@" >once 2>&1 || echo "status $?" >>once
    for threads in 2 2 5; do
        cmp once <(czgrep -j$threads "$@" 2>&1 || echo "status $?")
    done
}

@test "a large LZ4 block is searched in pieces, with true numbers and context" {
    { text && head -c 1500000 /dev/zero | tr '\0' x && echo rare && text; } >plain
    for form in '' -BX --no-frame-crc -l; do
        lz4 -qf $form plain plain.lz4
        for flags in -c -nb '-n -C2' -cv '-m20 -n' '-n -e ^f' -ob; do
            # shellcheck disable=SC2086 # several words
            same_for_any_threads $flags -e rare plain.lz4
            # shellcheck disable=SC2086 # several words
            cmp once <(grep $flags -e rare plain)
        done
    done
    text | lz4 -q >text.lz4
    /usr/bin/time -f %M -o peak czgrep -j1 -c rare text.lz4
    /usr/bin/time -f %M -o least czgrep -j1 -c rare <(echo rare)
    # ThreadSanitizer multiplies what memory costs.
    [ -n "${TSAN_OPTIONS-}" ] || (($(cat peak) - $(cat least) < 3000))
}

@test "the lines before damage in a large LZ4 block are the same for any threads" {
    text | lz4 -q >sound.lz4
    for tenths in 2 5 8; do
        place=$(($(wc -c <sound.lz4) * tenths / 10))
        cp sound.lz4 wrong.lz4
        head -c 600 /dev/zero | dd of=wrong.lz4 bs=1 seek=$place conv=notrunc status=none
        same_for_any_threads -n rare wrong.lz4
        grep -q 'points outside the text' once
        grep -q '^status 2' once
        grep -a rare once >found
        cmp -n "$(wc -c <found)" found <(text | grep -n rare)
        (($(wc -l <found) > tenths))
    done
}

@test "zstd is decoded in parts with any window, and with one that grows between frames" {
    for window in 18 20 22 27; do
        text | zstd -q --long=$window >$window.zst
    done
    cat 18.zst 27.zst 20.zst >grows.zst
    for file in {18,20,22,27}.zst grows.zst; do
        for threads in 2 9; do
            czgrep -j$threads --explain '' < <(cat "$file") 2>said | cmp - <(zstd -dc "$file")
            grep -q 'zstd by czgrep, in parts$' said
        done
    done
}

@test "many members give the same lines and message for any threads, whatever stands among them" {
    text | bgzip >gz
    text | split -b 300000 --filter 'zstd -q' >zst
    text | gzip -1 >long.gz
    text | zstd -q1 >long.zst
    for format in gz zst; do
        cat $format long.$format $format >mixed
        same_for_any_threads -n -e rare -e ^f mixed
        cmp once <({ text && text && text; } | grep -n -e rare -e ^f)
        czpack -j3 -dc mixed | cmp - <(text && text && text)
        { cat $format && echo 'a trailer of some length, and no member'; } >tailed
        head -c 1200000 $format >short
        cp $format wrong
        printf wrong | dd of=wrong bs=1 seek=1000000 conv=notrunc status=none
        for file in tailed short wrong; do
            same_for_any_threads -an '^[ef]' $file
            grep -q '^status 2' once
            (($(wc -l <once) > 5000))
        done
    done
    head -c -28 gz >unended
    same_for_any_threads -c rare unended
    grep -q 'lacks its end marker' once
}

@test "a zip's members, small and large, come in order for any threads, and damage stays in its own" {
    mkdir files
    text | head -c 4000000 | split -C 9000 -a 3 - files/
    text >files/ahlarge
    : >files/aiempty
    zip -q plain.zip files/*
    zip -q -fz wide.zip files/*
    bsdtar --format zip -cf - files/* >streamed.zip
    { echo '#!/bin/sh' && cat plain.zip; } >script.zip
    for archive in plain.zip wide.zip streamed.zip script.zip; do
        same_for_any_threads --members -h word $archive
        cmp once <(grep -h word files/*)
        same_for_any_threads --members --include='*q' -hc word $archive
        cmp once <(grep -hc word files/*q)
    done
    czgrep -j3 --members -h word < <(cat plain.zip) | cmp - <(grep -h word files/*)
    for place in 300000 1000000; do
        cp plain.zip wrong.zip
        printf x | dd of=wrong.zip bs=1 seek=$place conv=notrunc status=none
        same_for_any_threads --members -c word wrong.zip
        [ "$(grep -c '^czgrep: wrong.zip{' once)" = 1 ]
        grep -q '^status 2' once
    done
}

@test "a gzip match that reaches before the text adds nothing to it" {
    # Without its dictionary, the stream's last match has no source.
    perl -MCompress::Raw::Zlib -e '$z = Compress::Raw::Zlib::Deflate->new(-Dictionary => "QWERTYUIOP" x 9, -AppendOutput => 1);
        $z->deflate(join("", map "line $_\n", 1 .. 300) . "QWERTYUIOP" x 9, $out); $z->flush($out);
        print "\x1f\x8b\x08", "\0" x 7, substr($out, 6), "\0" x 4' >lacking.gz
    czgrep -a '' lacking.gz >printed || [ $? = 2 ]
    (($(wc -l <printed) > 270))
    cmp -n $(($(wc -c <printed) - 1)) printed <(seq -f 'line %g' 300 && head -c 100 /dev/zero | tr '\0' '?')
    refuses 'data is invalid' czgrep -c line lacking.gz
    (($(grep -Po 'offset \K\d{1,9}(?=:)' refusal) <= $(wc -c <lacking.gz)))
}

@test "a very long line of a plain file is read again when it is printed" {
    { printf '\xef\xbb\xbf' && text | head -c 3000000 | tr '\n' ' ' && echo && text | head -n 30000 && text | tr '\n' ' ' | head -c 900000; } >plain
    for flags in -n -ob -m1 '-v -e ^f'; do
        # shellcheck disable=SC2086 # several words
        same_for_any_threads $flags -e rare plain
        # shellcheck disable=SC2086
        cmp once <(czgrep $flags -e rare < <(cat plain))
    done
    cmp <(czgrep word plain) <(tail -c +4 plain | grep word)
}
