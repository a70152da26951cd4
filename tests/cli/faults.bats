#!/usr/bin/env bats
# When the system fails, there is a message, and never a wrong answer or a partial file.
# shellcheck disable=SC2016 # the stand-ins expand their own variables

load common

# Usage: with_fault CALL:NUMBER:EFFECT COMMAND...   See tests/faults/inject.c.
with_fault() {
    env --default-signal=INT LD_PRELOAD="$(dirname "$(command -v czgrep)")/../tests/inject.so" FAULT="$1" "${@:2}"
}

@test "a read error, and a file that is cut or overwritten while it is read" {
    sample_text 40000 >text
    store_in_all_formats
    for route in "${ENGINES_AND_FILES[@]}"; do
        file=copy-${route#*:}
        cp "${route#*:}" "$file"
        set -- czgrep -c --engine "${route%:*}" needle "$file"
        [[ $route = pipe:* ]] || refuses 'Input/output error' with_fault pread:2:EIO "$@"
        touch -d yesterday "$file"
        refuses 'overwritten while it was read' with_fault pread:1:overwrite "$@"
        refuses 'shrank while it was read' with_fault pread:1:shrink "$@"
    done
    for format in utf8-lz4 lz1 repair; do
        cp text copy
        refuses 'shrank while it was read' with_fault pread:1:shrink czpack --format $format copy -o out
        refuses 'Input/output error' with_fault pread:1:EIO czpack --format $format text -o out
        [ ! -e out ]
    done
}

@test "a file that is replaced or appended to while it is read is no fault" {
    sample_text 70000 >text
    czgrep needle text | { read -r _ && echo needle >>text && mv text old && echo other >text && cat >rest; }
    [ "${PIPESTATUS[0]}" = 0 ]
    (($(wc -l <rest) >= 9999))
}

@test "a full disk leaves no partial file, with or without unnamed files" {
    sample_text 40000 >text
    czpack --format lz1 text
    mkdir full
    echo old >full/out
    for unnamed in UNNAMED NO_TMPFILE; do
        for how in --format={utf8-lz4,lz1,repair}:text -d:text.lz1; do
            refuses 'No space left' with_fault write:1:ENOSPC env $unnamed=1 czpack -f "${how%:*}" "${how#*:}" -o full/out
        done
        refuses 'File too large' bash -c "ulimit -f 8; $unnamed=1 czpack -fd text.lz1 -o full/out"
    done
    [ "$(ls -A full)" = out ]
    [ "$(cat full/out)" = old ]
    refuses 'No space left' with_fault write:2:ENOSPC czgrep line text
    refuses 'File size limit' bash -c 'ulimit -f 1; CZBENCH_CACHE=cache czbench run ci --corpus text --route auto --out run'
    [ -z "$(find cache run -name '*.partial' -o -name '*.lz4' -o -name '*.json' 2>/dev/null)" ]
}

# bats test_tags=long
@test "whichever allocation fails, the answer is right or there is a message" {
    ! grep -q libgcov "$(command -v czgrep)" || skip "gcov does not survive a failed allocation"
    sample_text 700 >text
    store_in_all_formats
    czgrep -n needle text >expected
    for route in "${ENGINES_AND_FILES[@]}"; do
        refused=0
        for number in $(seq 1 "${CZGREP_STRIDE:-5}" 120); do
            status=0
            with_fault "malloc:$number:once" czgrep -n --engine "${route%:*}" needle "${route#*:}" >out 2>said || status=$?
            echo "$route, allocation $number: status $status, $(cat said)"
            if [ $status = 0 ]; then
                cmp out expected
            else
                [ $status = 2 ]
                # The fault also reaches the child of `pipe`, and lz4 1.10 does not name the cause.
                grep -qiE 'memory|allocat|lz4 .* threadpool creation' said
                refused=$((refused + 1))
            fi
        done
        ((refused > 0))
    done
    for format in utf8-lz4 lz1 repair; do
        for number in $(seq 20); do
            rm -f out
            run with_fault "malloc:$number:ENOMEM" czpack --format $format text -o out
            [[ $status = 2 && $output = *emory* && ! -e out ]] || czpack -dc out | cmp - text
        done
    done
}

@test "without threads the work is still done, with a warning" {
    sample_text 70000 >text
    [ "$(with_fault thread:1:EAGAIN czgrep -j4 -hc needle text text 2>said | xargs)" = '10000 10000' ]
    grep -q 'warning: the work was done on fewer threads' said
    with_fault thread:1:EAGAIN czpack -j4 --format utf8-lz4 text 2>said
    grep -q 'fewer threads' said
    lz4 -dc text.lz4 | cmp - text
    refuses 'cannot start a thread' with_fault thread:2:EAGAIN czpack -j4 --format lz1 --algorithm search text
    refuses 'cannot run lz4' with_fault thread:1:EAGAIN czgrep --engine pipe x < <(cat text.lz4)
}

@test "a decompressor that dies or is missing is an error, and no count is printed" {
    echo needle | lz4 >text.lz4
    mkdir stand-ins
    printf '#!/bin/sh\necho needle\nkill -KILL $$\n' >stand-ins/lz4
    chmod +x stand-ins/lz4
    PATH=$PWD/stand-ins:$PATH run -2 czgrep -c --engine pipe needle text.lz4
    [ "$output" = 'czgrep: text.lz4: lz4 was killed by signal 9' ]
    refuses 'cannot run lz4' env PATH=/nonexistent "$(command -v czgrep)" --engine pipe needle text.lz4
}

@test "czpack says that it was interrupted, and neither signal leaves a file under the final name" {
    sample_text 70000 >text
    mkdir to
    for unnamed in UNNAMED NO_TMPFILE; do
        run -130 with_fault write:2:2 env $unnamed=1 czpack --format lz1 text -o to/out
        [[ $output = *'czpack: interrupted; no file was written'* ]]
        [ -z "$(ls -A to)" ]
    done
    run -137 with_fault write:2:9 czpack --format lz1 text -o to/out
    [ -z "$(ls -A to)" ]
    run -137 with_fault write:2:9 env NO_TMPFILE=1 czpack --format lz1 text -o to/out
    [ ! -e to/out ]
}

@test "czbench says that it was interrupted, and neither signal leaves a half-compressed corpus" {
    sample_text 700 >text
    mkdir stand-ins
    printf '#!/bin/sh\necho half\nkill -$SIGNAL $PPID\nsleep 1\n' >stand-ins/lz4
    chmod +x stand-ins/lz4
    set -- czbench run ci --corpus text --route auto --runs 2 --out run --resume
    export CZBENCH_CACHE=$PWD/cache
    run -130 env --default-signal=INT SIGNAL=INT PATH="$PWD/stand-ins:$PATH" "$@"
    [[ $output = *'czbench: interrupted'* ]]
    [ -z "$(find cache -name '*.lz4*')" ]
    run -137 env SIGNAL=KILL PATH="$PWD/stand-ins:$PATH" "$@"
    [ -z "$(find cache -name '*.lz4')" ]
    "$@"
}
