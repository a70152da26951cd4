#!/usr/bin/env bats
# Comparing runs, the regression gate, and the reproduction report.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the point is that nothing expands

load czbench

# scaled_copy NAME FACTOR copies the fixture, with its times and counters multiplied.
scaled_copy() {
    cp -r "$root/tests/fixtures/results" "$1"
    perl -i -pe 's/(,ok,\d+,\d+,)(\d+)/$1.$2*'"$2"'/e' "$1/samples.csv"
    perl -i -pe 's/(,cycles,)(\d+)/$1.$2*'"$2"'/e' "$1/stages.csv"
}

# gate NEW [OPTION...] compares a stand-in with mocks/base, on one cell.
gate() {
    czbench ab mocks/base "mocks/$1" --corpus text --route plain-bitstream --pattern ci-string --out "out-$1" "${@:2}"
}

@test "compare gives the ratios and intervals that arithmetic gives" {
    scaled_copy slow 4
    scaled_copy fast 1
    run -0 czbench compare slow fast --out out
    [[ $output != *'differs from'* && $output == *'fast against slow: faster, 4.00 times the speed (4.00 to 4.00); ahead in 7 of 7 cells'* ]]
    grep -q '^ours,3,4.00,4.00 to 4.00,' out/tables/whole.csv
    grep -q '^ours,copy,.*,4.00,n/a,' out/tables/stages.csv
    # Runs of 4 and 12 ms against 1 and 3: 4 times exp(±4.3027 * ln 3 / sqrt 2).
    grep -q '^small,ours,word,8.000,5.657,4.00,0.14 to 113.15,' out/tables/cells.csv
    grep -qF 'fast `echo ran` 1%s_x' out/plots/whole.svg
    refused 'holds a run' compare slow fast --out fast
    refused 'takes 2 or more' compare slow
    cp -r "$root/tests/fixtures/models" other
    refused 'share no timed cell' compare slow other --out none
}

@test "compare warns of other corpora, versions and counters" {
    scaled_copy one 1
    scaled_copy two 1
    sed -i 's/"name": "small",/& "sha256": "ab",/; s/"label": "slow",/& "version": "9",/; s/\["cycles",/["tsc_ticks",/' two/machine.json
    sed -i 's/,cycles,/,tsc_ticks,/' two/stages.csv
    run -0 czbench compare one two --out out
    [[ $output == *'version of slow'*'counters names'*'sha256 of small'* ]]
    grep -q '^ours,copy,.*,n/a,n/a,' out/tables/stages.csv
}

@test "run --isa all measures each kernel set, and draws Figures 5.3 and 5.4" {
    run -0 czbench run kernels --corpus articles:100kB --isa all --runs 2 --pattern interesting --pattern word --out out
    best=$(czgrep --version | sed -n 's/^isa: //p')
    grep -q '"isa": "scalar"' out/scalar/machine.json
    grep -q "\"--isa=$best\"" "out/$best/machine.json"
    grep -q "^Route,scalar,.*$best s.d." out/tables/figure-5.3.csv
    [ -s out/plots/figure-5.4.png ]
}

@test "history follows the runs in the order of their starts" {
    scaled_copy a 2
    scaled_copy b 1
    sed -i 's/"started": "2000/"started": "2001/' a/machine.json
    czbench history a b --out out
    [ "$(grep '^slow,' out/tables/history.csv | cut -d, -f2,4 | xargs)" = 'b,11.314 a,22.627' ]
    grep -qF '2: 2001-01-01' out/plots/history.svg
}

@test "ab passes a faster build, and fails a slower one after running it again" {
    mock base 'sleep 0.03; echo 0'
    mock quick 'echo 0'
    mock slow 'sleep 0.08; echo 0'
    run -0 gate quick
    [[ $output == *'## No regression in 1 cells'* ]]
    run -1 gate slow --runs 4 --json figures.json
    [[ $output == *'Running 1 suspect cell again'*'## Regression in 1 of 1 cells'*'| SLOWER |'* ]]
    tr -d ' \n' <figures.json | grep -qE \
        '^\[\{"name":"plain-bitstream/text/ci-string","unit":"ms","value":[0-9.]+,"range":"±[0-9.]+","extra":"[0-9]+runs;[^"]*"\}\]$'
    rm -r out-slow
    run -0 gate slow --runs 4 --threshold 1000
}

@test "ab does not fail a slowdown that fresh runs do not show" {
    mock base 'sleep 0.01; echo 0'
    mock spell 'echo >>calls; [ "$(wc -l <calls)" -gt 16 ] || sleep 0.1; echo 0'
    run -0 gate spell --runs 16
    [[ $output == *'| 45 |'*'too noisy to tell'* ]]
}

@test "ab fails a different answer or a crash, and needs a cell to compare" {
    mock base 'echo 0'
    mock wrong 'echo 7'
    mock crash 'kill -SEGV $$'
    mock refusal 'echo unsupported: no >&2; exit 2'
    for new in wrong crash refusal; do
        run -1 gate $new
        [[ $output == *'DIFFERENT ANSWER; new'* ]]
    done
    refused 'no cell could be compared' ab mocks/refusal mocks/base --corpus text --route auto --out out
    refused 'No such file' ab mocks/base absent --corpus text --out other
    refused 'two programs' ab mocks/base
}

@test "ab compares time and instructions at once, and its summary opens with what it found" {
    mock base 'sleep 0.05; echo 0'
    mock busy 'i=0; while [ $i -lt 5 ]; do i=$((i + 1)); done; sleep 0.05; echo 0'
    run -1 gate busy --metric both --runs 2 --threshold 1000 --json figures.json
    [[ $(head -n 3 out-busy/summary.md) == '## Regression in 1 of 1 cells'*'- plain-bitstream on text `section`: +'*'% instructions, SLOWER' ]]
    [[ $output == *'<details>'*'## Time'*'## Instructions'*'</details>'* ]]
    [ "$(grep -c '"name"' figures.json)" = 2 ]
}

@test "ab counts instructions, which are the same from run to run" {
    set -- --corpus articles:1MB --route plain-bitstream --pattern ci-string --metric instructions --threshold 1
    run -0 czbench ab "$bin/czgrep" "$bin/czgrep" "$@" --out same
    mock base 'echo 0'
    mock busy 'i=0; while [ $i -lt 200 ]; do i=$((i + 1)); done; echo 0'
    run -1 gate busy --metric instructions
    [[ $output == *'| SLOWER |'*'in instructions'* ]]
    # Such runs are no timings.
    [ "$(tail -n +2 same/new/samples.csv | cut -d, -f7)" = 1 ]
}
