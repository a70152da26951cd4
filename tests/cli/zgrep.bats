#!/usr/bin/env bats
# czgrep under the names of zgrep and its kin: what tests/unit/scripts.c does not draw at random.

load common

link_names() {
    mkdir as
    for name in {z,xz,lz,bz,zstd}{,e,f}grep; do
        ln -s "$(command -v czgrep)" "as/$name"
    done
}

# Usage: like_script NAME ARGUMENT...
like_script() {
    local real=0 own=0
    "$@" >expected 2>/dev/null || real=$?
    "as/$1" "${@:2}" >actual 2>/dev/null || own=$?
    echo "$*: status $own, and $real from the script"
    [ "$own" = "$real" ] && cmp expected actual
}

@test "each name has its syntax" {
    link_names
    printf 'a+\r\naa\na.\n' | gzip >text.gz
    for prefix in z xz lz bz zstd; do
        [ "$("as/${prefix}grep" -c 'a+' text.gz)" = 1 ]
        [ "$("as/${prefix}egrep" -c 'a+' text.gz)" = 3 ]
        [ "$("as/${prefix}fgrep" -c 'a.' text.gz)" = 1 ]
    done
    run -1 as/zgrep '+$' text.gz
}

@test "what the scripts refuse works: directories, other formats, -z and czgrep's own options" {
    link_names
    mkdir tree
    sample_text 3000 >text
    store_in_all_formats
    cp text.* tree
    for file in tree/*; do
        [ "$(as/zgrep -c 'needle\|absent' "$file")" = 428 ]
    done
    for pair in "${ENGINES_AND_FILES[@]}"; do
        [ "$(as/zfgrep --engine "${pair%:*}" -c needle "${pair#*:}")" = 428 ]
    done
    diff <(as/zgrep -r -C1 --include='*.?z' 'line 77 ' tree) <(czgrep -r -C1 --include='*.?z' 'line 77 ' tree)
    cmp <(as/zgrep -lZ needle text.gz) <(printf 'text.gz\0')
    cmp <(printf 'a\nb\0c\0' | as/zegrep -Fz b) <(printf 'a\nb\0')
    [ "$(printf 'caf\xe9\n' | LC_ALL=C as/zgrep --encoding=latin1 'É' -i)" = café ]
}

@test "NUL ends lines in a large file, for every number of threads" {
    link_names
    { head -c 900000 /dev/zero && sample_text 30000; } | gzip -1 >early.gz
    { sample_text 30000 && seq 99999 && printf 'x\0needle\0' && sample_text 9000; } | gzip -1 >late.gz
    for file in early.gz late.gz; do
        like_script zgrep -c '^needle\|^$' $file
        like_script zgrep -n needle $file
        like_script zgrep -Ic needle $file
        like_script zgrep -Il needle $file
        cmp <(as/zgrep -j1 -vc a $file) <(as/zgrep -j3 -vc a $file)
    done
    gzip -dc late.gz | lz4 -q >late.lz4
    cmp <(as/zgrep -nb needle late.lz4) <(zgrep -nb needle late.gz)
    cmp <(as/zgrep -c '^needle' late.lz4) <(zgrep -c '^needle' late.gz)
    printf 'a\0a\n' | compress -cf >nul.Z
    like_script zgrep -c a nul.Z
}

@test "damage after the answer, and bytes after the data" {
    link_names
    sample_text 30000 | gzip -1 >text.gz
    head -c -6 text.gz >cut.gz
    cat text.gz <(head -c 512 /dev/zero) >padded.gz
    like_script zgrep -l needle cut.gz text.gz
    like_script zgrep -c needle cut.gz
    like_script zgrep -q needle cut.gz
    like_script zgrep -c '' padded.gz
    cat <(seq 9 | bzip2) <(echo signature) >signed.bz2
    [ "$(as/bzgrep -c . signed.bz2)" = 9 ]
}

@test "a name without its suffix, and patterns from files" {
    link_names
    seq 20 | compress -cf >old.Z
    seq 30 | gzip >twice.gz.gz
    printf '1$\n\xe9\n' >patterns
    printf 'Ren\xe9\n21\n' | gzip >latin.gz
    like_script zgrep -c 1 old twice.gz twice
    like_script zgrep -cf patterns latin.gz
    like_script zgrep -af patterns latin.gz
    like_script zgrep -cf /dev/null latin.gz
    like_script zgrep -vcf /dev/null latin.gz
}

@test "another program in GREP is run by the real script" {
    link_names
    seq 20 | gzip >text.gz
    printf '#!/bin/sh\ngrep "$@" | tr 1 x\n' >other
    chmod +x other
    [ "$(PATH=$PWD/as:$PATH GREP=./other zgrep 12 text.gz)" = x2 ]
    GREP="grep -e '1 2'" like_script zgrep -c -e 3 text.gz
    GREP='grep' like_script xzegrep -c '1|2' text.gz
    EGREP='grep -i' like_script bzegrep -c 'G|x' other
    GREP=./other refuses 'names another program' env PATH="$PWD/as" zgrep 12 text.gz
}

@test "a Perl pattern that czgrep refuses is run by the real script" {
    link_names
    seq 20 | gzip >text.gz
    like_script zgrep text.gz -cPe '1.(*SKIP)(*F)|2'
    [ "$(cat actual)" = 2 ]
    refuses 'pattern, position 2' env PATH="$PWD/as" zgrep -P '(*F)' text.gz
}

@test "under its own name, -T aligns as GNU grep does" {
    { seq 2000 && echo; } >text
    gzip -k text
    for flags in -Tn -Tb -THnb -To -THo '-Tnv -C1'; do
        # shellcheck disable=SC2086 # several words
        cmp <(czgrep $flags '[1-8]' text) <(grep $flags '[1-8]' text)
    done
    cmp <(czgrep -Tn 99 text.gz) <(gzip -dc text.gz | grep -Tn 99)
}

@test "an escape that is read as a letter brings one warning, and the search goes on" {
    echo d >text
    run -0 --separate-stderr czgrep -G '\d\?\q\?' text text
    # shellcheck disable=SC2154 # set by run
    [[ $stderr = 'czgrep: warning: pattern, position 1: \d is no escape'* && $stderr != *warning*warning* ]]
}
