#!/usr/bin/env bats
# A file is opened once, and the route follows from what its text is.

load common

# Usage: decoder ARGUMENT... prints what --explain says of the decoders.
decoder() {
    czgrep --explain -c "$@" 2>&1 >/dev/null | sed -n 's/^  decoder: //p'
}

@test "UTF-16 text is searched as text in the formats that an engine could search as they are" {
    sample_text 30000 >text
    iconv -t UTF-16 text >wide
    czpack --format repair wide
    compress -c wide >wide.Z
    czpack --format utf8-lz4 --index wide
    for file in wide.{rp,Z,lz4}; do
        for options in -n -I -c '--members -n'; do
            # shellcheck disable=SC2086 # it is several words
            czgrep $options 'needle.*-7 ' $file | cmp - <(grep ${options#--members } 'needle.*-7 ' text)
        done
    done
}

@test "--members reads an ordinary file once, and with the same decoder" {
    sample_text 400000 | gzip -1 >text.gz
    [ "$(decoder -j2 --members needle text.gz)" = 'gzip by czgrep, in parts' ]
    command -v strace || skip 'needs strace'
    strace -o /dev/null true || skip 'strace cannot run'
    reads() { strace -o calls -e trace=pread64 -P "$PWD/text.gz" czgrep -j1 -c "$@" needle text.gz >/dev/null && grep -c pread calls; }
    [ "$(reads --members)" = "$(reads)" ]
}

@test "--explain names each decoder, and says why it is not in parts" {
    sample_text 400000 >text
    gzip -1k text
    [ "$(decoder -j1 x text.gz)" = 'gzip by ISA-L, not in parts, because no other thread is free' ]
    [[ $(decoder -j2 x < <(cat text.gz)) == 'gzip by '@('czgrep, in parts'*|*'the pipe is slow') ]]
    [[ $(decoder -j2 x < <(echo x | zstd)) == 'zstd by libzstd, not in parts, because the '* ]]
    echo x | zstd | lz4 -BD >small
    [ "$(decoder -j2 x small | cut -d, -f1 | paste -sd ,)" = 'lz4 by czgrep,zstd by libzstd' ]
    head -c -9 text.gz >cut.gz
    [[ $(decoder -j2 x cut.gz) == 'gzip by czgrep, in parts, and by ISA-L alone from offset '[1-9]??????  ]]
    [ -z "$(decoder x text)" ]
}

@test "xz's blocks give the same lines to workers, to a converter and to an archive's reader" {
    sample_text 60000 >text
    iconv -t UTF-16 text >wide
    tar -cf all.tar text
    xz -0k -T2 --block-size=200000 text wide all.tar
    [ "$(decoder -j3 x text.xz)" = 'xz by liblzma, in parts' ]
    for file in text.xz wide.xz all.tar.xz; do
        czgrep -j3 --members -hn needle $file | cmp - <(grep -n needle text)
        czgrep -j3 --members -h -m1 needle $file | cmp - <(grep -m1 needle text)
        head -c -5000 $file >cut.xz
        cmp <(czgrep -j3 --members -n needle cut.xz 2>&1) <(czgrep -j1 --members -n needle cut.xz 2>&1)
    done
    { seq 15000 && printf '\0' && seq 200000; } | xz -0 -T2 --block-size=5000 >binary.xz
    [ "$(czgrep -j2 7 binary.xz 2>&1)" = 'czgrep: binary.xz: binary file matches' ]
    { seq 15000 && printf '\0' && seq 400000; } | xz -0 -T2 --block-size=400000 >binary.xz
    [ "$(czgrep -j2 -m1 7 binary.xz 2>&1)" = 'czgrep: binary.xz: binary file matches' ]
}

@test "a grammar's other encoding is seen without decoding it, wherever it starts" {
    { seq 60000 && printf 'caf\xe9 au lait\n'; } >old
    { seq 60000 && echo 'thé 日本'; } >new
    for name in old new; do
        czpack --format repair $name
        compress -c $name >$name.Z
    done
    for suffix in rp Z; do
        run -1 czgrep -j1 --explain -c 'caf[éè]' old.$suffix
        [[ $output == *'engine slp'*'the text is not UTF-8'* ]]
        run -1 czgrep -j1 -c 'caf[éè]' new.$suffix
        [ "$output" = 0 ]
    done
}

@test "a large file is decoded in parts although a slow small one holds the other thread" {
    head -c 3000000 /dev/urandom | base64 >text
    zstd -k text
    gzip -1k text
    for file in text.zst text.gz; do
        [[ $(decoder -j2 x <(sleep 0.3) $file) == *' by czgrep, in parts' ]]
        [ "$(czgrep -j2 -hc xyz <(sleep 0.3) $file | tail -n 1)" = "$(grep -c xyz text)" ]
    done
}
