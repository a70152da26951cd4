#!/usr/bin/env bats
# Archives from every writer at hand. Each member must be what the writer's own tool extracts.

load common

make_tree() {
    mkdir -p tree/inner
    sample_text 3000 >tree/log
    seq 30000 >"tree/inner/$(printf 'long%.0s' {1..20})"
    printf 'no line end' >'tree/with space'
    echo decomposed >tree/$'cafe\xcc\x81'
    : >tree/empty
    echo start >tree/holed && truncate -s 300K tree/holed && echo middle >>tree/holed && truncate -s 600K tree/holed
    truncate -s 100K tree/all-hole
    ln -s log tree/link
}

# Prints the name of each file under here, and its lines with their offsets, as --members would.
lines_of_files() {
    find tree -type f -exec grep -aHb '' {} + | tr '\0' @ | LC_ALL=C sort
}

lines_of_members() {
    czgrep --members -aHb '' "$@" | tr '\0' @ | cut -d'{' -f2- | tr -d '}' | LC_ALL=C sed 's|^\./||' | LC_ALL=C sort
}

# Usage: compare ARCHIVE EXTRACTOR...
compare() {
    echo "$1"
    mkdir out
    (cd out && "${@:2}" "../$1" >/dev/null && lines_of_files) >wanted
    [ "$(wc -l <wanted)" -gt 33000 ]
    lines_of_members "$1" 2>said | cmp - wanted
    lines_of_members < <(cat "$1") 2>>said | cmp - wanted
    [ ! -s said ]
    # A cut archive is an error, and each whole line that it gives is one of the members'.
    head -c $(($(wc -c <"$1") * 2 / 5 | 1)) "$1" >short
    run -2 czgrep --members -c x short
    [ "$(lines_of_members short 2>/dev/null | LC_ALL=C comm -23 - wanted | wc -l)" -le 1 ]
    rm -r out
}

from_cpio() { cpio --quiet -id <"$1"; }

@test "tar, from GNU tar, bsdtar and pax" {
    make_tree
    for options in --format={gnu,oldgnu,posix,ustar,v7} '-S --format='{gnu,oldgnu} '-S --format=posix --sparse-version='{0.0,0.1,1.0} -b1 -z; do
        # shellcheck disable=SC2086 # it is several words
        tar $options -cf a.tar tree && compare a.tar tar -xf
    done
    for format in pax gnutar ustar; do
        bsdtar --format $format -cf a.tar tree && compare a.tar tar -xf
    done
    pax -w -x ustar -f a.tar tree && compare a.tar pax -rf
}

@test "cpio, from GNU cpio, bsdtar and pax" {
    make_tree
    for format in bin odc newc crc; do
        find tree | cpio --quiet -oH $format >a.cpio && compare a.cpio from_cpio
    done
    bsdtar --format newc -cf a.cpio tree && compare a.cpio from_cpio
    pax -w -x sv4cpio -f a.cpio tree && compare a.cpio pax -rf
}

@test "zip, from Info-ZIP, bsdtar and 7-Zip" {
    make_tree
    for options in -0 -9 '-Z bzip2' -fz -fd; do
        # shellcheck disable=SC2086 # it is several words
        zip -qry $options a.zip tree && compare a.zip unzip -q && rm a.zip
    done
    bsdtar --format zip -cf a.zip tree && compare a.zip unzip -q && rm a.zip
    rm tree/link
    for method in Deflate Deflate64 'Deflate64 -mx9' BZip2 LZMA PPMd; do
        # shellcheck disable=SC2086 # it is several words
        7z a -tzip -mm=$method a.zip tree >/dev/null && compare a.zip 7z x && rm a.zip
    done
}

@test "7z, from 7-Zip" {
    make_tree
    # libarchive gives a 7z archive's names in composed form.
    rm tree/link tree/cafe*
    for options in -m0={LZMA,LZMA2,BZip2,Deflate,PPMd,Copy} -ms=off -mf=BCJ -mf=BCJ2 -mf=Delta:2; do
        7z a "$options" a.7z tree >/dev/null && compare a.7z 7z x && rm a.7z
    done
    7z a -m0=Deflate64 a.7z tree >/dev/null
    refuses unsupported: czgrep -c x a.7z
}

@test "every cut and wrong bit in a Deflate64 member is seen" {
    { seq 12000 && head -c 70000 /dev/zero && seq 12000; } >text
    7z a -tzip -mm=Deflate64 a.zip text >/dev/null
    czgrep -a '' a.zip | cmp - text
    for place in $(seq 100 97 $(($(wc -c <a.zip) - 200)) | head -n 60); do
        perl -0777 -pe "vec(\$_, 8 * $place + $place % 8, 1) ^= 1" a.zip >bad.zip
        czgrep -a '' bad.zip >got 2>/dev/null || { [ $? = 2 ] && continue; }
        cmp got text
    done
}
