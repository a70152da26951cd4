#!/usr/bin/env bats
# The ways to the CPU's counters, on a stand-in for the kernel's side of them: tests/faults/counters.c.
# shellcheck disable=SC2154 # czbench.bash sets bin

load czbench

# on MACHINE ARGUMENT... runs czbench on that kind of machine.
on() {
    COUNTERS=$1 LD_PRELOAD=$bin/../tests/counters.so czbench "${@:2}"
}

# profile MACHINE writes the stages of a search on two threads, and its report, into the directory MACHINE.
profile() {
    echo '{"name": "a", "conditions": "", "options": ["-j2"], "corpora": ["articles:3MB"],
        "cells": [{"kind": "profile", "routes": ["aligned-lz4grep"], "regexsets": ["title"]}],
        "tables": [{"kind": "stages", "name": "stages", "title": "Stages", "pattern": "title"}]}' >suite.json
    on "$1" run suite.json --out "$1" --report
}

# The stand-in counts two instructions a cycle.
counted_by() {
    grep -qF "\"source\": \"$2\"" "$1/machine.json"
    awk -F, '{ sum[$8] += $9 } END { exit !(sum["instructions"] > 1.5 * sum["cycles"] &&
        sum["instructions"] < 2.5 * sum["cycles"]) }' "$1/stages.csv"
    grep -q 'user mode.*leaves out' "$1/tables/stages.md"
}

@test "PAPI's presets come first" {
    run -0 profile all
    [[ $output != *"not PAPI's presets: "*@('switched off'|'does not exist')* ]] || skip 'this PAPI has no presets for this CPU'
    [[ $output != *'  not '* ]]
    counted_by all "PAPI's presets"
}

@test "PAPI's native events serve a CPU that its presets do not" {
    run -0 profile generic
    [[ $output != *'switched off'* ]] || skip 'this PAPI does not start on this CPU'
    [[ $output == *"not PAPI's presets: PAPI_TOT_CYC: "?* ]]
    counted_by generic "PAPI's perf:: events"
}

@test "perf_event_open serves where PAPI has switched itself off" {
    run -0 profile privileged
    [[ $output == *"not PAPI's presets: "?*"not PAPI's perf:: events: "?* ]]
    counted_by privileged perf_event_open
}

@test "without counters, each cause and the remedy are printed and recorded" {
    while IFS='|' read -r machine cause remedy; do
        run -0 profile "$machine"
        [[ $output == *"not PAPI's presets: "?*"not perf_event_open: $cause"*"$remedy"* ]]
        grep -q ',tsc_ticks,' "$machine/stages.csv"
        grep -qF "perf_event_open: $cause" "$machine/machine.json"
        sed 's/\\//g' "$machine/tables/stages.md" | grep -qF -e "$remedy"
    done <<'CASES'
paranoid|cycles: Permission denied|sysctl kernel.perf_event_paranoid=2
sandboxed|cycles: Operation not permitted|--cap-add PERFMON
virtual|cycles: No such file|pass its PMU on
frozen|the events start, and count nothing|another profiler
shared|the counter ran for only part of the time|another profiler
hybrid|the counter ran for only part of the time|another profiler
CASES
}

@test "a failed read gives no figures, and is not blamed on czgrep" {
    run -2 profile unreadable
    [[ $output == *'the counters failed: '*[rR]ead* && $output != *'czgrep was wrong'* ]]
    [ "$(wc -l <unreadable/stages.csv)" = 1 ]
}

@test "the gate counts a whole process with the CPU's counter" {
    mock base 'echo 0'
    # shellcheck disable=SC2016 # the mock expands it
    mock busy 'i=0; while [ $i -lt 50000 ]; do i=$((i + 1)); done; echo 0'
    for machine in all privileged; do
        run -1 on $machine ab mocks/base mocks/busy --corpus text --route auto --pattern ci-string --metric instructions --out $machine
        [[ $output == *'| SLOWER |'*'Counted through'* ]]
    done
}
