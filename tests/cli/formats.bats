#!/usr/bin/env bats
# gzip, zstd, xz and bzip2 from the real compressors, and many files at once.

load common

@test "formats are told by content, from a file and from a pipe, with members joined" {
    sample_text 30000 >text
    grep -n 'needle title-1' text >expected
    for tool in gzip zstd xz bzip2; do
        { head -c 100001 text | $tool -c && $tool -c </dev/null && tail -c +100002 text | $tool -c; } >file.txt
        head -c 512 /dev/zero | cat file.txt - >padded
        czgrep -n 'needle title-1' padded | cmp - expected
        czgrep -n 'needle title-1' < <(cat file.txt) | cmp - expected
        czgrep --engine pipe -n 'needle title-1' file.txt | cmp - expected
    done
}

@test "a cut, a flipped byte and trailing data are errors in each" {
    for tool in gzip zstd xz bzip2; do
        sample_text 3000 | $tool -c >whole
        size=$(wc -c <whole)
        for length in 7 900 $((size - 1)); do
            head -c "$length" whole >short
            refuses "short: offset $length: the file is cut short" czgrep -c line short
        done
        { head -c 1000 whole && printf '\xA5\x5A' && tail -c +1003 whole; } >flipped
        refuses 'flipped: offset' czgrep -c line flipped
        echo 'trailing data' | cat whole - >trailing
        refuses 'trailing: offset' czgrep -c line trailing
    done
}

@test "zstd's long windows and skippable frames are read" {
    { printf '\x50\x2a\x4d\x18\x03\x00\x00\x00abc' && sample_text 700 | zstd -q --long=30; } >long.zst
    [ "$(czgrep -c needle long.zst)" = 100 ]
}

@test "many files come out in argument order, for any number of threads" {
    for index in $(seq 40); do
        sample_text $((index % 13 ? index : 60000)) >"text$index"
        gzip -c "text$index" >"packed$index"
    done
    grep -h -A1 -v needle text{1..40} >expected
    for threads in 1 2 7; do
        czgrep -j"$threads" -h -A1 -v needle packed{1..40} | cmp - expected
    done
}

@test "-r and -R walk a tree as grep does" {
    mkdir -p tree/a/skip tree/b
    for file in a/x.log a/y.txt a/skip/z.log b/x.log .hidden; do
        echo "needle $file" >"tree/$file"
    done
    ln -s ../a tree/b/link
    ln -s .. tree/b/loop
    mkfifo tree/fifo
    cd tree
    for words in '-r' '-r .' '-r a/ b' '-r b/link' '-R -Dskip' '-rl --include=*.log --exclude-dir=skip/' '-rc --exclude=x*' '-d skip a .hidden'; do
        read -ra arguments <<<"$words"
        grep -e needle "${arguments[@]}" >../expected 2>../expected-messages
        timeout 10 czgrep -e needle "${arguments[@]}" 2>../messages | cmp - ../expected
        sed 's/^czgrep/grep/' ../messages | cmp - ../expected-messages
    done
}

@test "100,000 strings are searched, also with -i, -w, -x and -o" {
    seq 100000 | awk '{ print "Key" $1 * 7919 % 1000003 "s" }' >list
    seq 20000 | awk '{ print ($1 % 3 ? "an unkey" : "") ($1 % 2 ? "key" : "Key") $1 * 31 "s" }' >text
    gzip -k text
    for flag in -c -ci -cw -cx -on; do
        LC_ALL=C grep -F "$flag" -f list text >expected
        # The limit is on CPU time, which a busy machine does not stretch.
        (ulimit -t 60 && czgrep -F "$flag" -f list text.gz) | cmp - expected
    done
}

@test "-q, -l and -m stop reading, and a closed pipe is silent" {
    endless() { seq -f 'needle %g' inf | gzip -1; }
    endless | timeout 20 czgrep -q needle
    [ "$(endless | timeout 20 czgrep -l needle 2>&1)" = '(standard input)' ]
    [ "$(endless | timeout 20 czgrep -m2 needle 2>&1)" = $'needle 1\nneedle 2' ]
    [ "$(endless | timeout 20 czgrep -cm5 needle 2>&1)" = 5 ]
    endless | (trap '' PIPE && timeout 20 czgrep needle 2>messages) | head -n 1
    [ ! -s messages ]
}

@test "--line-buffered prints each line before the next is written" {
    mkfifo lines found
    czgrep --line-buffered x <lines >found &
    exec 7>lines 8<found
    for line in x 'x again'; do
        printf 'other\n%s\n' "$line" >&7
        read -r -t 10 got <&8
        [ "$got" = "$line" ]
    done
    exec 7>&- 8<&-
    wait $!
}

@test "-m leaves a shared file after the last selected line, and the output is never searched" {
    printf 'a\nb\na\n' >text
    [ "$( (czgrep -m1 a && cat) <text)" = $'a\nb\na' ]
    run -2 bash -c 'czgrep a text >>text'
    [ "$output" = 'czgrep: text: input file is also the output' ]
}

@test "-o is linear on a long run that never matches" {
    { yes a | tr -d '\n' | head -c 3000000 && echo ' aX'; } >text
    [ "$(timeout 20 czgrep -o 'a+X' text)" = aX ]
}

@test "many strings are found when some end in a long run of one byte, which breaks Hyperscan's literal interface" {
    { printf "word%d of a long string to be found here%47s\n" 0 '' 1 '' 2 '' && seq -f "$(printf '%47s' '')other %g" 3 69; } >list
    [ "$(czgrep --matcher hyperscan -cFf list list)" = 70 ]
}

@test "a list of strings has its own matcher, also on a line of megabytes" {
    seq 100000 100299 | sed 's/^/Item/' >list
    { head -c 3145722 /dev/zero | tr '\0' x && echo Item100200 && seq 100250 100350 | sed 's/^/ITEM/' && printf Item100007; } >text
    for flags in -c -ci -cv -n; do
        czgrep --explain "$flags" -Ff list text >ours 2>plan
        grep "$flags" -Ff list text | cmp - ours
        grep -q 'matcher strings' plan
    done
}

@test "addresses without -F keep the strings matcher when many share their digits" {
    seq 0 2999 | awk '{ print "170." $1 % 10 * 9 "." $1 % 251 "." $1 % 241 " GET" }' >text
    awk 'NR % 5 == 0 { print $1 }' text >list
    czgrep --explain -nf list text >ours 2>plan
    grep -nf list text | cmp - ours
    grep -q 'matcher strings' plan
}

@test "a wrong checksum in the middle ends the text at the same line on every number of threads" {
    seq 700000 | awk '{ print $1, $1 * 7919 % 100003 }' >text
    for tool_and_trailer in gzip:8 zstd:4; do
        "${tool_and_trailer%:*}" -1c text >member
        cat member member >whole
        czgrep -j8 7 whole | cmp - <(grep -h 7 text text)
        { head -c "-${tool_and_trailer#*:}" member && printf bad! && tail -c $((${tool_and_trailer#*:} - 4)) member; } >bad
        cat member bad member >damaged
        run -2 bash -c 'czgrep -j1 -n 7 damaged >expected 2>message'
        grep -q checksum message
        (($(wc -l <expected) > $(grep -c 7 text)))
        for threads in 2 3 8; do
            run -2 bash -c "czgrep -j$threads -n 7 damaged >actual 2>said"
            cmp expected actual
            cmp message said
        done
    done
}
