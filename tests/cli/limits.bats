#!/usr/bin/env bats
# Hostile patterns and files are served or refused in 2 GB. The time-out only catches a hang.

load common

# Usage: survives 'EXPECTED_OUTPUT[ or refusal]' CZGREP_ARGUMENT...
survives() {
    local status=0 started=$EPOCHREALTIME
    (ulimit -v 2000000 && exec timeout 120 czgrep "${@:2}") >out 2>said || status=$?
    printf '%.80s: status %s after %d ms, %.100s\n' "${*:2}" $status $(((${EPOCHREALTIME/./} - ${started/./}) / 1000)) \
        "$(head -n 1 said)" | tee -a "${CZGREP_LIMITS_LOG:-/dev/null}"
    if [ $status = 2 ]; then
        # Only a named engine or matcher may refuse, unless the pattern is beyond all of them.
        [[ $1 == *' or refusal' || " $* " != *' --engine auto '* ]]
        grep -qE 'unsupported: |pattern, position' said
    else
        [ $status -le 1 ]
        [ "$(cat out)" = "${1% or refusal}" ]
    fi
}

@test "huge repeats, deep nesting and exponential automata" {
    { sample_text 5000 && printf 'a%.0s' {1..950} && echo; } >text
    store_in_all_formats
    nested=$(printf '(%.0s' {1..20000})a$(printf ')%.0s' {1..20000})
    for route in "${ENGINES_AND_FILES[@]}" --matcher={bitstream,hyperscan,pcre2,strings}@plain:text --algorithm={dfa,nfa}@slp:text.rp; do
        [[ ! $route =~ ^(auto|decompress):text.(gz|zst|xz|bz2|lz1)$ ]] || continue
        set -- -c
        [[ $route != *@* ]] || set -- -c "${route%@*}"
        route=${route#*@}
        set -- "$@" --engine "${route%:*}" "${route#*:}" -e
        survives '0 or refusal' "$@" '((a{999}){999}){999}'
        survives '5001 or refusal' "$@" "$nested"
        survives 1 "$@" '(a|b)*a(a|b){30}'
        survives 1 "$@" '\w{900}'
    done
}

@test "files that expand as far as their formats allow" {
    yes "$(printf 'a%.0s' {1..99})" | head -c 10000000 >text
    store_in_all_formats
    (($(wc -c <text.rp) < 1000))
    for route in "${ENGINES_AND_FILES[@]}"; do
        survives 100000 -c --engine "${route%:*}" aaa "${route#*:}"
        [ -s out ]
    done
    head -c 100000000 /dev/zero | tr '\0' a | zstd -q >line.zst
    (($(wc -c <line.zst) < 10000))
    for engine in auto decompress pipe; do
        survives 1 -c --engine $engine 'a$' line.zst
    done
}

# bats test_tags=long
@test "a line of over 1 GiB is counted and passed over, but not printed" {
    head -c $((64 << 20)) /dev/zero | tr '\0' a | zstd -q >piece
    { for _ in {1..17}; do cat piece; done && printf '\nneedle\n' | zstd -q; } >text.zst
    [ "$(czgrep -c a text.zst)" = 1 ]
    [ "$(czgrep -b needle text.zst)" = $(((17 << 26) + 1)):needle ]
    refuses 'a line of over 1 GiB' czgrep a text.zst
    refuses 'a line of over 1 GiB' czgrep -c '(a)\1' text.zst
}

@test "a window of over 2 GiB is refused" {
    printf '\x28\xB5\x2F\xFD\x00\xB0\x09\x00\x00x' >text.zst
    refuses 'over the limit of 2 GiB' czgrep x text.zst
    # An xz stream whose block header asks for the largest dictionary. gzip's trailer supplies the header's CRC.
    echo x | xz -T1 >sound.xz
    printf '\x02\x00\x21\x01\x28\x00\x00\x00' >header
    { head -c 12 sound.xz && cat header && gzip <header | tail -c 8 | head -c 4 && tail -c +25 sound.xz; } >text.xz
    refuses 'over the limit of 2 GiB' czgrep x text.xz
}

@test "a binary file's zeros are not gathered, and -I does not read them" {
    head -c 16M /dev/zero | gzip -1 >zeros
    { seq 9 | gzip && for _ in {1..20}; do cat zeros; done && printf 'found\nnext\n' | gzip; } >image.gz
    ulimit -v 150000
    for options in -n -B1; do
        run -0 czgrep $options found image.gz
        [[ $output == *'binary file matches' ]]
    done
    run -1 timeout 20 czgrep -I found /dev/zero
}

# bats test_tags=long
@test "what succeeds on one thread under a limit succeeds on 64" {
    yes 'a kernel addresses its classes' | head -c 31000000 >text
    lz4 -q -B5 text text.lz4 && zstd -q text && gzip -1k text && xz -0k -T2 --block-size=8M text
    for limit in '-v 60000' '-v 150000' '-v 600000' '-d 100000'; do
        for file in text.{lz4,zst,gz,xz}; do
            # shellcheck disable=SC2086 # it is two words
            [ "$(ulimit $limit && czgrep -j1 -c '([a-z])\1e' $file && czgrep -j64 -c '([a-z])\1e' $file)" = $'1000000\n1000000' ]
        done
    done
    mkdir many && seq 50000 | gzip -1 | tee many/{1..200}.gz >/dev/null
    for limit in 8 24 100; do
        [ "$(ulimit -n $limit && czgrep -j64 -rn 9 many 3>&- 4>&- | cut -d: -f1 | uniq | wc -l)" = 200 ]
    done
}

@test "PCRE2's stack grows for a line that needs it" {
    perl -e 'print "ab" x 200000, "cc\n"' >text
    [ "$(czgrep -cP '^(?:a|b)*(c)\1' text)" = 1 ]
}

@test "a refusal names the limit that was passed" {
    echo ab | compress -cf >text.Z || true
    refuses '4194304 nodes' czgrep --matcher bitstream '((ab){1000}){1400}' text.Z
    refuses '4096 characters' czgrep --engine slp --algorithm dfa -c 'a{4097}' text.Z
    refuses '64 plus 4 for each' czgrep --engine slp --algorithm dfa -c 'a.{6}b' text.Z
}
