#!/usr/bin/env bats
# .Z files from the real compress, and .rp files.

load common

@test "every route reads .Z at every code width, across CLEAR codes" {
    # Noise between two texts spoils the ratio, which makes compress start its table again.
    { sample_text 9000 && sample_text 40000 | gzip -1 | base64 && sample_text 9000; } >text
    grep -n 'needle title-1' text >expected
    for width in 10 11 12 13 14 15 16; do
        compress -c -b"$width" text >text.Z
        czpack -d text.Z -o - | cmp - text
        for route in '--engine decompress' '--engine slp' '--engine slp --algorithm nfa'; do
            read -ra flags <<<"$route"
            czgrep "${flags[@]}" -n 'needle title-1' <text.Z | cmp - expected
            [ "$(czgrep "${flags[@]}" -c 'needle title-1' < <(cat text.Z))" = "$(wc -l <expected)" ]
        done
    done
}

@test ".Z without block mode has 256 as its first entry" {
    # The codes a, 256, b, LF.
    printf '\x1f\x9d\x10\x61\x00\x8a\x51\x00' >old.Z
    [ "$(gzip -dc old.Z)" = aaab ]
    [ "$(czgrep --engine slp aab old.Z)" = aaab ]
    [ "$(czgrep --engine decompress aab old.Z)" = aaab ]
}

@test "damage that .Z can show is reported" {
    printf '\x1f\x9d\x90\x61\xfe\x03' >bad.Z
    refuses 'bad.Z: offset 4: LZW code 511 is not defined' czgrep -c a bad.Z
    printf '\x1f\x9d\x91\x61\x00' >wide.Z
    refuses 'codes of 17 bits' czgrep a wide.Z
    printf '\x1f\x9d' >cut.Z
    refuses 'cut short' czgrep a cut.Z
}

@test ".rp is recognised by its name, or by naming the engine" {
    sample_text 3000 >text
    czpack --format repair text
    [ "$(czgrep -c needle text.rp)" = 428 ]
    [ "$(czgrep --engine slp -c needle <text.rp)" = 428 ]
    czpack -d <text.rp | cmp - text
    cp text notes.rp
    [ "$(czgrep -c needle notes.rp)" = 428 ]
}

@test "-q and -l stop at the first match" {
    endless() { seq -f 'needle %g' inf | compress -c; }
    endless | timeout 20 czgrep --engine slp -q needle
    [ "$(endless | timeout 20 czgrep --engine slp -l needle)" = '(standard input)' ]
}

@test "Re-Pair refuses at once what the format or memory cannot hold" {
    truncate -s 5G huge
    refuses 'holds at most 4294967295 bytes' timeout 5 czpack --format repair huge
    truncate -s 1G large
    refuses '16 bytes of memory' timeout 5 bash -c 'ulimit -v 2000000 && czpack --format repair large'
    [ ! -e large.rp ]
}

# bats test_tags=long
@test "Re-Pair stays within 16 bytes of memory for each byte, on noise said twice" {
    sample_text 600000 | gzip -1 | head -c 2000000 >half
    cat half half >twice
    /usr/bin/time -f %M -o idle czpack --format repair /dev/null -o idle.rp
    /usr/bin/time -f %M -o peak czpack --format repair twice
    # Three buffers may each end in an unfilled huge page.
    [ $(($(cat peak) - $(cat idle))) -lt $((16 * 4000000 / 1024 + 6144)) ]
    czpack -d twice.rp -o - | cmp - twice
}

@test "auto decodes a large .Z file on several threads, and counts a regex in its grammar on one" {
    seq -f 'the number of this line is %g' 1 3 990000 >text
    compress -c text >text.Z
    czgrep --explain -j3 -n 'line is 299.$' text.Z 2>why | cmp - <(grep -n 'line is 299.$' text)
    czgrep --explain -j3 -c 'is 2.*9$' text.Z 2>why | cmp - <(grep -c 'is 2.*9$' text)
    grep -q 'engine decompress' why
    czgrep --explain -j1 -c 'is 2.*9$' text.Z 2>why | cmp - <(grep -c 'is 2.*9$' text)
    grep -q 'engine slp' why
    czgrep --explain -j1 -c 'is 299' text.Z 2>why | cmp - <(grep -c 'is 299' text)
    grep -q 'engine decompress' why
}

@test "nfa-as-written keeps the states that simplifying removes" {
    printf 'one\n\nthree\n' >lines
    czpack --format repair lines
    [ "$(czgrep --engine slp --algorithm nfa-as-written --no-unicode --explain -c '(((((.)*.)*.)*.)*.)*' lines.rp 2>plan)" = 3 ]
    grep -q 'states of the automaton: 7$' plan
}
