#!/usr/bin/env bats
# Equal starts, the control, and a busy machine.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the mocks expand their own words

load czbench

# timed FILE ROUTE MS... gives the route's kept runs in out/FILE.csv these times, in turn.
timed() {
    awk -F, -v OFS=, -v route="$2" -v times="${*:3}" 'BEGIN { count = split(times, ms, " ") }
        $1 != "start-up" && $3 == route && $5 > 0 { $11 = int(ms[($5 - 1) % count + 1] * 1000000) } 1' "out/$1.csv" >changed
    mv changed "out/$1.csv"
}

# disturbing NAME FIELD TEST is a program that adds an hour to that field of /proc/stat whenever TEST holds.
disturbing() {
    mock "$1" 'echo >>calls; ! [ "$(wc -l <calls)" '"$3"' ] || seq -f "cpu%g 0 0 0 0 0 0 0 0" 0 $(($(nproc --all) - 1)) |
        awk -v n="$(wc -l <calls)" "{ \$'"$2"' = 360000 * n } 1" >stat
        echo 2'
    tool_suite "$1"
}

@test "if one route needs a shell, all are started by one, and its start is not timed" {
    mock parent 'cat /proc/$PPID/comm >>parents; echo 2'
    tool_suite parent
    czbench run suite.json --corpus text --pattern title --runs 2 --out direct
    [ "$(sort -u parents)" = czbench ]
    rm parents
    ln -s /bin/sh real-sh
    mock sh "sleep 0.5; exec '$PWD/real-sh' \"\$@\""
    czbench run suite.json --corpus text --pattern title --runs 2 --out out --tool 'piped=parent {pattern} {plain}' --route parent
    [ "$(sort -u parents)" = real-sh ]
    [ "$(awk -F, '$1 == "process" && $8 == "ok" && $11 < 450000000' out/samples.csv | wc -l)" = 4 ]
}

@test "a route that is given a shell fails as it would without one" {
    mock crash 'kill -SEGV $$'
    mock error 'echo what; exit 3'
    tool_suite crash missing error
    czbench run suite.json --corpus text --pattern title --runs 2 --out out --tool 'piped=grep -c {pattern} {plain}' --route '[cme]*'
    [ "$(tail -n +2 out/samples.csv | cut -d, -f3,8 | sort -u | xargs)" = 'crash,crash error,error missing,missing piped,ok' ]
}

@test "env is not run, and its variables arrive" {
    mock env 'exit 9'
    mock shown 'echo "$ONE$TWO"'
    echo '{"name": "a", "conditions": "", "cells": [{"routes": ["r"], "regexsets": ["title"]}],
        "routes": {"r": {"format": "plain", "argv": ["env", "ONE=0", "TWO=2", "shown", "{pattern}", "{file}"]}}}' >suite.json
    czbench run suite.json --corpus text --runs 2 --out out
    [ "$(grep -c ',ok,2,2,' out/samples.csv)" = 2 ]
}

@test "a count may have blanks and any line end around it" {
    for case in 'ok:2\r\n' 'ok:2\r' 'ok:2' 'ok:\t 2 \n' 'error:2\r\n2\r\n' 'error:2 lines\n' 'error:2\0\n'; do
        rm -rf out
        mock count "printf '${case#*:}'"
        tool_suite count
        czbench run suite.json --corpus text --pattern title --runs 2 --out out
        [ "$(sed -n 2p out/samples.csv | cut -d, -f8)" = "${case%%:*}" ]
    done
}

@test "every route of a search takes each place in a round equally often" {
    for name in a b c; do mock $name "echo $name >>order; echo 2"; done
    tool_suite a b c
    czbench run suite.json --corpus text --pattern title --runs 8 --out out
    # The fourth run of a round is the twin of a.
    [ "$(head -n 32 order | awk '{ print NR % 4, $1 }' | sort | uniq -c | awk '{ print $3, $1 }' | sort -u | xargs)" = 'a 4 b 2 c 2' ]
}

@test "nothing inside the noise floor is called faster, and start-up is named when it is most of the time" {
    mock one 'echo 2'
    mock two 'echo 2'
    tool_suite one two
    czbench run suite.json --corpus text --pattern title --runs 5 --out out
    timed samples one 100
    timed samples two 104
    timed control one 100
    run -0 czbench report out
    [[ $output == *'noise floor is 0.0%'*'two against one: slower, 0.96'* && $output != *Start-up* ]]
    timed control one 95
    run -0 czbench report out
    [[ $output == *'noise floor is 5.3%: set against itself, “one” came out at 0.95'*'two against one: level, 0.96'* ]]
    timed samples two 150
    awk -F, -v OFS=, '$1 == "start-up" { $11 = 80000000 } 1' out/control.csv >changed && mv changed out/control.csv
    run -0 czbench report out
    [[ $output == *'Start-up is most of what was timed: 80% on text'*'“two” takes 1.50 times as long as “one”'* ]]
}

@test "a ratio leaves out the rounds that only one side ran" {
    czbench run peers --corpus text --route czgrep-lz4 --route rg-lz4 --pattern title --out out
    timed samples czgrep-lz4 4 4 1 1 1
    timed samples rg-lz4 8
    czbench report out
    grep -q '^czgrep -c,all,2.00,' out/tables/peers-lz4.csv
}

@test "an answer in doubt gets further rounds, unless --runs sets their number" {
    mock steady 'sleep 0.01; echo 2'
    mock fickle 'if [ -e slept ]; then rm slept; else touch slept; sleep 0.02; fi; echo 2'
    tool_suite steady fickle
    sed -i 's/"name": "own",/& "runs": 3, "further_seconds": 1,/' suite.json
    set -- run suite.json --corpus text --pattern title --resume
    czbench "$@" --out out
    (($(grep -c ,fickle, out/samples.csv) > 3))
    cp -r out whole
    czbench "$@" --out out
    diff -r out whole
    czbench "$@" --runs 3 --out fixed
    [ "$(grep -c ,fickle, fixed/samples.csv)" = 3 ]
}

@test "runs that were disturbed once are made again, and the answer stands" {
    disturbing once 2 '= 2'
    run -0 czbench run suite.json --corpus text --pattern title --runs 3 --out out --report
    [[ $output != *busy* ]]
    run -1 grep -q 'was busy' out/report.html
    grep -q '"repeated_runs": [1-9]' out/machine.json
    [ "$(tail -n +2 out/samples.csv | cut -d, -f5 | xargs)" = '0 1 2' ]
}

# bats test_tags=long
@test "other work or stolen time that lasts takes the place of every verdict" {
    for field in 2 9; do
        rm -rf out runs stat calls
        disturbing always $field '-gt 0'
        run -0 czbench run suite.json --corpus text --pattern title --runs 3 --out runs/own --report \
            --tool 'slow=sleep 0.1; grep -c {pattern} {plain}' --baseline slow
        [[ $output == *'Note: No verdict is given, because the machine was busy'*'against slow: the machine was busy, '* ]]
        [[ $output != *faster* ]]
    done
    grep -A 1 '<body>' runs/own/report.html | grep -q 'the machine was busy'
    grep -q 'the machine was busy' runs/own/tables/answer.tex
    grep -q 'the machine was busy' runs/own/plots/answer.svg
    outline own '' "$(claim A '"at_least": 1e-9, "both": {"baseline": "B", "routes": ["always"], "baselines": ["slow"]}')"
    czbench paper runs --out paper
    [ "$(grep -c ',inconclusive,$' paper/claims.csv)" = 2 ]
    run -0 czbench compare runs/own runs/own/. --out both
    [[ $output == *': the machine was busy, 1.00'* ]]
}

@test "real busy loops are seen" {
    unset CZBENCH_PROC_STAT
    cpu=$(taskset -cp $$ | grep -oE '[0-9]+$')
    for _ in 1 2; do
        timeout 60 taskset -c "$cpu" sh -c 'while :; do :; done' 3>&- &
    done
    run czbench run own --corpus text --pattern title --runs 2 --cpus "$cpu" --out out
    # shellcheck disable=SC2046 # one word a job
    kill $(jobs -p)
    [[ $output == *'czgrep-lz4 against rg-lz4: the machine was busy'* ]]
}
