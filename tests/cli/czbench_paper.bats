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
paper,claim,conditions,baseline,published,at_least,at_most,measured,low,high,verdict
one,A: Claim A (p. 1),paper,B,4,3.6,,4,3.6984,4.3262,holds
one,A: Claim A (p. 1),today,B (not measured: route absent is not in this run),4,3.6,,,,,not measured
one,B: Claim B (p. 1),paper,B,4,,70,75,72.961,76.885,does not hold
one,B: Claim B (p. 1),today,B,4,,70,-300,-332.62,-269.84,holds
one,C: Claim C (p. 1),paper,B,4,2,,2.3094,0.0021484,2482.5,inconclusive
one,C: Claim C (p. 1),today,B (not measured: why not),4,2,,,,,not measured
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
