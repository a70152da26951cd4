#!/usr/bin/env bats
# The papers' claims: verdicts, further runs, and ladders.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the mocks expand their own words

load czbench

# timed ROUTE:MS... sets the time of each route's cells in out/, so that the figures are known.
timed() {
    awk -F, -v OFS=, -v times="$*" 'BEGIN { count = split(times, words, /[ :]/)
            for (at = 1; at < count; at += 2) ms[words[at]] = words[at + 1] }
        $1 == "process" && $3 in ms { $11 = ms[$3] * 1000000 } 1' out/samples.csv >changed
    mv changed out/samples.csv
    rm -f out/control.csv
}

@test "a verdict follows from the interval of the paired runs" {
    fixture_paper
    # C's worst row has the ratios 4 and 4/3, and Student's t is 12.706 for two rounds.
    # The other rounds agree exactly, which leaves the drift: a factor of exp(1.96 * 0.04) either way.
    diff - out/claims.csv <<'CSV'
paper,claim,conditions,baseline,published,at_least,at_most,measured,low,high,verdict,size
one,A: Claim A (p. 1),paper,B,4,3.6,,4,3.6984,4.3262,holds,
one,A: Claim A (p. 1),today,B (not measured: route absent is not in this run),4,3.6,,,,,not measured,
one,B: Claim B (p. 1),paper,B,4,,70,75,72.961,76.885,does not hold,
one,B: Claim B (p. 1),today,B,4,,70,-300,-332.62,-269.84,holds,
one,C: Claim C (p. 1),paper,B,4,2,,2.3094,0.0021484,2482.5,inconclusive,
one,C: Claim C (p. 1),today,B (not measured: why not),4,2,,,,,not measured,
CSV
    grep -q 'It holds in 1 of 2 rows' out/findings.tex
}

@test "a claim without a bound or a baseline is refused" {
    fixture_paper
    outline fixture '' "$(claim A '"both": {"baseline": "B", "routes": ["ours"], "baselines": ["fast"]}')"
    refused 'claim A: needs at_least or at_most' paper runs --out again
    outline fixture '' "$(claim A '"at_least": 1, "both": {"routes": ["ours"], "baselines": ["fast"]}')"
    refused 'names its baseline' paper runs --out again
}

@test "a second run that reverses a verdict fails the comparison" {
    fixture_paper
    cp -r runs second
    run -0 czbench paper runs second
    sed -i '/^process,small,fast,odd,/s/,4000000,/,1000000,/' second/fixture/samples.csv
    run -1 czbench paper runs second
    [[ $output == *'A, paper: holds at 4.00 (3.70–4.33), then does not hold at 1.0'* ]]
}

@test "only the cells of an undecided claim get further runs, and a resumed run keeps them" {
    mock steady 'sleep 0.03; echo 2'
    mock idle 'echo 2'
    mock fickle 'if [ -e slept ]; then rm slept; else touch slept; sleep 0.2; fi; echo 2'
    tool_suite steady fickle idle
    sides='"both": {"baseline": "B", "baselines": ["steady"], "routes": '
    outline own '' "$(claim A "\"at_least\": 0.1, ${sides}[\"fickle\"]}"), $(claim B "\"at_least\": 1e-9, ${sides}[\"idle\"]}")"
    set -- run suite.json --corpus text --pattern title --runs 4 --decide 2 --out out --resume
    run -0 czbench "$@"
    runs() { grep -c "^process,text,$1," out/samples.csv; }
    (($(runs fickle) > 4 && $(runs fickle) < 12 && $(runs steady) == $(runs fickle) && $(runs idle) == 4))
    cp out/samples.csv before
    run -0 czbench "$@"
    cmp before out/samples.csv
    refused 'needs a whole run' run suite.json --decide 1 --shard 1/2
}

@test "a ladder says where the gain goes, with and without the cells that match nothing" {
    run -0 czbench run thesis-ascii --corpus text --no-extras --kind process --pattern title --pattern email --runs 3 --out out
    run -1 grep -q hyperscan out/samples.csv
    timed decompress-{thesis,copy64}:6 lz4grep-{thesis,copy64}:4 decompress-liblz4:3 lz4grep:2 decompress-bitstream:1
    run -0 czbench report out
    grep -q '^3,1 of 2,1.19,1.50,1.50,0.75,1.50,0.50,"is there at A0, goes at A2, appears at A3, goes at A4"' out/tables/ladder.csv
    grep -q '^all that match,1 of 1,' out/tables/ladder.csv
    grep -qx 'title,3,3,2' out/tables/matches.csv
}

@test "patterns stand in the thesis's rows, whatever their streams are here" {
    run -0 czbench run thesis-unicode --corpus text --route plain-thesis --pattern hiragana --runs 2 --out out --report
    grep -qx '\\p{sc=Hira},2/4,2/5,0' out/tables/matches.csv
    grep -q '^2,4,[0-9]' out/tables/table-5.6-thesis.csv
    grep -q '^2,5,n/a' out/tables/table-5.6-thesis.csv
}

@test "the size of an effect is judged apart from its direction" {
    fixture_paper
    test='"at_least": 1, "both": {"baseline": "B", "routes": ["ours"], "baselines": ["fast"], "patterns": ["odd"], "corpora": ["small"]}'
    # The gain is 4, which saves 75%.
    outline fixture '' "$(claim A "$test"', "published_range": [3, 3]'), $(claim B "$test"', "published_range": [1.1, 2]'),
        $(claim C "$test"', "published_range": [9, 9]'), $(claim D "$test"', "published_range": [8, 20], "saving": true'),
        $(claim E "$test"', "published_range": [2.75, 2.75]')"
    czbench paper runs --out sized
    [ "$(grep ,paper, sized/claims.csv | cut -d, -f11,12 | paste -sd ' ')" = \
        'holds,as published holds,larger holds,smaller holds,larger holds,' ]
}

@test "a pooled claim takes the one baseline with the least mean, and not the best for each pattern" {
    mock one 'echo 2' && mock two 'echo 2' && mock method 'echo 2'
    tool_suite one two method
    czbench run suite.json --corpus text --pattern title --pattern ti --runs 3 --out runs/own
    awk -F, -v OFS=, 'BEGIN { ms["one,title"] = 1; ms["one,ti"] = 9; ms["two,title"] = 7; ms["two,ti"] = 1 }
        $1 == "process" { $11 = 1000000 * ($3 == "method" ? 2 : ms[$3 "," $4]) } 1' runs/own/samples.csv >changed
    mv changed runs/own/samples.csv
    rm -f runs/own/control.csv
    test='"at_least": 1, "both": {"baseline": "B", "routes": ["method"], "baselines": ["one", "two"]}'
    outline own '' "$(claim A "$test"', "paper": {"pooled": true}')"
    czbench paper runs --out out
    [ "$(tail -n 2 out/claims.csv | cut -d, -f3,8 | paste -sd ' ')" = 'paper,2 today,0.5' ]
}

@test "generated text decides no claim" {
    czbench run thesis-ascii --corpus http-log:20kB --route plain-thesis --route plain-bitstream --kind process \
        --pattern title --runs 2 --out runs/thesis-ascii
    outline thesis-ascii '' "$(claim A '"at_least": 0, "both": {"baseline": "B", "routes": ["plain-thesis"], "baselines": ["plain-bitstream"]}')"
    czbench paper runs --out out
    grep -q 'generated, which decides no verdict.*,not measured,$' out/claims.csv
}

# authors_run COUNT runs a stand-in for a paper's program, which prints COUNT and its own profile, into runs/own.
authors_run() {
    [ -z "$1" ] || mock theirs "echo $1"'
        echo "  Copy_O1: 1.00e+03 items processed; 6.00e+04 CPU cycles, 60.00 cycles per item" >&2
        echo "  CopyMore_O1: 1.00e+03 items processed; 1.00e+04 CPU cycles, 10.00 cycles per item" >&2
        echo "  unknown: 2.00e+03 items processed; 3.00e+04 CPU cycles, 15.00 cycles per item" >&2'
    cat >suite.json <<'JSON'
{"name": "own", "conditions": "None.",
 "routes": {"theirs": {"format": "plain", "peer": true, "optional": true, "authors": "theirs", "slack": 1,
                       "argv": ["theirs", "{pattern}", "{file}"], "stages": {"Copy": "copy"}}},
 "cells": [{"routes": ["theirs", "plain-bitstream"], "regexsets": ["thesis-ascii"], "kind": "profile", "runs": 3}]}
JSON
    outline own '' "$(claim A '"at_least": 50, "both": {"baseline": "all", "cells": "profile", "stages": ["copy"]},
        "paper": "authors", "authors": {"routes": ["theirs"]}, "today": {"unmeasured": "why not"}')"
    rm -rf runs out
    czbench run suite.json --corpus text --pattern title --runs 3 --out runs/own || [ $? = 1 ]
    czbench paper runs --out out
}

@test "an authors' program is timed by its own profile, and the report says which one ran" {
    echo 'Commit abc, with 100% of its code.' >mocks/theirs.origin
    authors_run 2
    [ "$(cut -d, -f3,8,11 out/claims.csv | grep -v today | tail -n 2 | paste -sd ' ')" = 'paper,70,holds authors,70,holds' ]
    grep -qF '\programran{theirs}{Commit abc, with 100\% of its code.}{It was timed in 1 cell.}' out/programs.tex
}

@test "an authors' program may miscount by its slack and no more, and the report says so" {
    authors_run 3
    grep -q 'miscounted in 1 of them, by at most 1 line\.' out/programs.tex
    authors_run 4
    grep -q "authors,.*marked 'differs'.*,not measured," out/claims.csv
}

@test "without the authors' program, what needs it is not measured" {
    authors_run ''
    [ "$(grep -c 'route theirs is marked.*,not measured,' out/claims.csv)" = 2 ]
    grep -qF '\programmissing{theirs}' out/programs.tex
}

@test "a second machine's runs decide the claims that name them, and both CPUs are named" {
    fixture_paper
    mkdir runs/second-machine
    cp -r runs/fixture runs/second-machine/
    sed -i '/^process,small,fast,odd,/s/,4000000,/,2000000,/' runs/second-machine/fixture/samples.csv
    sed -i 's/"host": *{/&"model": "family 25, model 1",/' runs/second-machine/fixture/machine.json
    outline fixture '' "$(claim A '"at_least": 1, "paper": {"suite": "second-machine/fixture"},
        "both": {"baseline": "B", "routes": ["ours"], "baselines": ["fast"], "patterns": ["odd"], "corpora": ["small"]}')"
    czbench paper runs --out again
    [ "$(tail -n 2 again/claims.csv | cut -d, -f3,8 | paste -sd ' ')" = 'paper,2 today,4' ]
    grep -qF '(Zen 3)' again/machines.tex
}
