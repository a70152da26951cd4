#!/usr/bin/env bats
# Choosing cells, resuming, shards and Slurm.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; mocks expand their own variables

load czbench

# The cell and number of every run in a results directory.
runs_in() {
    tail -qn +2 "$1/samples.csv" | cut -d, -f1-5,7-10 | sort
}

@test "--engine chooses routes, and --cpus pins them" {
    run -0 czbench run thesis-ascii --corpus text --engine pipe --pattern title --runs 2 --out one
    [ "$(tail -n +2 one/samples.csv | cut -d, -f3 | sort -u | xargs)" = 'pipe-bitstream pipe-hyperscan pipe-thesis' ]
    cpu=$(taskset -cp $$ | grep -oE '[0-9]+$')
    mock counter nproc
    tool_suite counter
    run -0 czbench run suite.json --corpus text --pattern first --cpus "$cpu" --runs 2 --out two
    [ "$(grep -c ',ok,1,1,' two/samples.csv)" = 2 ]
    refused 'may not use all of the CPUs' run suite.json --cpus 0-1023
    refused 'a list such as' run suite.json --cpus 3-1
    refused "no route with the engine 'nope'" run thesis-ascii --engine nope
}

@test "a dry run estimates the time and writes nothing" {
    mock slow 'echo run >>calls; sleep 0.1; echo 0'
    tool_suite slow
    run -0 czbench run suite.json --corpus text --pattern '*ing' --pattern alphabet --runs 50 --dry-run --out out
    [[ $output =~ ([0-9]+)\ cells\ and\ ([0-9]+)\ runs\ would\ take\ about\ ([0-9]+):([0-9]+) ]]
    cells=${BASH_REMATCH[1]} runs=${BASH_REMATCH[2]} seconds=$((BASH_REMATCH[3] * 60 + 10#${BASH_REMATCH[4]}))
    ((cells > 1 && runs == 50 * cells && seconds >= runs / 10))
    [ "$(wc -l <calls)" = 1 ]
    [ ! -e out ]
}

@test "a killed run resumes, and keeps every finished sample" {
    mock counter 'echo >>calls; [ "$(wc -l <calls)" != 8 ] || kill -KILL $PPID; exec grep "$@"'
    tool_suite counter
    set -- run suite.json --corpus text --pattern title --pattern first --pattern ti --out out
    run -137 czbench "$@"
    cp out/samples.csv before
    [ "$(cat before out/control.csv | grep -c ,ok,)" = 7 ]
    printf 'process,text,coun' >>out/samples.csv
    refused 'or --resume' "$@"
    refused 'suite runs: 6 against 9' "$@" --resume --runs 9
    run -0 czbench "$@" --resume
    head -n "$(wc -l <before)" out/samples.csv | cmp - before
    [ "$(runs_in out | uniq | grep -c ',ok,')" = 18 ]
    grep -q '"finished"' out/machine.json
    cp -r out whole
    run -0 czbench "$@" --resume
    diff -r out whole
    echo more >>text
    refused 'sha256 of text' "$@" --resume
}

@test "a profile that lost its sample is measured again, not counted twice" {
    set -- run thesis-ascii --corpus text --kind profile --route lz4grep --pattern title --pattern ti --out out --resume
    czbench "$@"
    cut -d, -f1-5,8 out/stages.csv >before
    sed -i '$d' out/samples.csv
    czbench "$@"
    cut -d, -f1-5,8 out/stages.csv | cmp - before
}

@test "two runs cannot write one directory" {
    mkdir out
    run -2 flock out czbench run peers --corpus text --route rg-plain --out out --resume
    [[ $output == *'another czbench is writing'* ]]
}

@test "shards keep compared cells together, and merge into the whole run" {
    set -- run thesis-unicode --corpus text --runs 2 --route 'aligned-utf8grep-[48]' --route aligned-lz4grep \
        --pattern title --pattern word-digit-space --pattern word --pattern digit --pattern space
    czbench "$@" --out whole
    for part in 1 2 3; do
        czbench "$@" --shard $part/3 --out part$part
        tail -n +2 part$part/samples.csv | cut -d, -f4 | sort -u >patterns$part
        [ -s patterns$part ]
    done
    [ -z "$(sort patterns? | uniq -d)" ]
    [ "$(grep -lx title patterns?)" = "$(grep -lx word-digit-space patterns?)" ]
    czbench merge part3 part1 part2 --out merged
    [ "$(runs_in merged)" = "$(runs_in whole)" ]
    run -0 czbench report merged
    [[ $output != *Note:* ]]

    refused 'shard 2 of 3 is missing' merge part1 part3 --out out
    refused 'given twice' merge part1 part2 part2 part3 --out out
    refused 'is not a shard' merge whole --out out
    refused 'exists and is not empty' merge part? --out whole
    sed -i 's/"cpu": "/&other /' part2/machine.json
    refused 'cannot be merged: host cpu' merge part? --out out
    sed -i '/"finished"/d; s/"count": 3$/&}}/; /"count": 3}}/q' part1/machine.json
    refused 'did not finish' merge part? --out out
    [ ! -e out ]
    refused '--shard takes I/N' "$@" --shard 4/3
}

@test "a decoder's one cell stays with all the patterns that it is compared with" {
    seq 2000 >other
    for part in 1 2; do
        czbench run slp --corpus text --corpus other --route lz4-grep --route unpack-lz4 --runs 2 --shard $part/2 --out $part
        [ "$(tail -n +2 $part/samples.csv | cut -d, -f2 | sort -u | wc -l)" = 1 ]
    done
}

@test "czbench-slurm submits an array for each kind of node, then merges and compares" {
    cat >mocks/sbatch <<'SCRIPT'
#!/bin/bash
tasks=1
while [[ $1 = --* ]]; do
    [[ $1 != --array=* ]] || tasks=${1##*-}
    printf '%s ' "$1" >>submitted
    shift
done
echo >>submitted
for task in $(seq "$tasks"); do SLURM_ARRAY_TASK_ID=$task "$@" >>jobs.log 2>&1; done
echo "$(wc -l <submitted);cluster"
SCRIPT
    chmod +x mocks/sbatch
    cp text 'a $(touch ran) b'
    "$root/scripts/czbench-slurm" --czbench "$bin/czbench" --out 'my run' --shards 2 --constraint avx2 \
        --constraint='avx512&big' peers --corpus 'a $(touch ran) b' --route rg-plain --pattern 't*' --runs 2
    grep -q -- '--exclusive --array=1-2 --constraint=avx512&big' submitted
    grep -q -- '--dependency=afterok:2:4' submitted
    grep -q '^all routes,2,' 'my run/comparison/tables/whole.csv'
    [ ! -e ran ]
}

@test "czbench-slurm refuses a constraint that spans CPUs, and a stray shard stops before it measures" {
    mock sinfo 'echo "main* 2:24:1 skylake,avx2,avx512,rack1
main* 2:24:1 skylake,avx2,avx512,rack2
main* 2:24:1 cascadelake,avx2,avx512
main* 2:64:1 rome,avx2
other 1:8:2 rome,avx2"'
    mock sbatch 'echo "$@" >>submitted; echo 1'
    slurm() { "$root/scripts/czbench-slurm" --czbench "$bin/czbench" --out run "$@" peers --corpus text --route rg-plain --pattern title; }
    for constraint in avx2 avx512 '(skylake|rome)&avx2' ''; do
        run -2 slurm --constraint rome --constraint "$constraint"
        [[ $output == *"'$constraint' spans these:"*'2:24:1; avx2,avx512,skylake'* ]]
    done
    [ ! -e submitted ]
    run -0 slurm --constraint 'avx512&skylake' --constraint rome
    [ "$(wc -l <submitted)" = 5 ]
    mock sinfo 'case "$*" in *--partition=other*) echo "other 1:8:2 rome" ;; *) printf "main* 1:1:1 rome\nmain* 2:2:2 zen\n" ;; esac'
    run -0 slurm --sbatch --partition --sbatch other
    run -0 slurm --sbatch -p --sbatch other

    shard() { SLURM_ARRAY_TASK_ID=$1 "$root/scripts/czbench-slurm" --job=shard "$bin/czbench" kind 2 peers --corpus text --route rg-plain --pattern title; }
    shard 1
    mock nproc 'echo 999'
    SLURMD_NODENAME=node7 run -2 shard 2
    [[ $output == *'shard 2 was not measured'*'999 CPUs'*--exclude=node7. ]]
    [ ! -e kind/shard-2 ]
}

@test "reference-run repeats each run of the reference, goes on after a wrong count, and stops at an error" {
    mock czbench 'while [ "$1" != --out ]; do shift; done; echo "$2" >>measured; case $2 in */$FAILING) exit "$STATUS" ;; esac'
    reference() { "$root/scripts/reference-run" "$PWD/mocks/czbench" 'my runs' "$@"; }
    FAILING=peers STATUS=1 run -1 reference
    for directory in "$root"/results/reference-zen3/*/; do
        name=$(basename "$directory")
        case $name in
        thesis-* | slp | lzgrep | lz1 | second-machine | with-avx512) ;;
        *) grep -qxF "my runs/$name" measured ;;
        esac
    done
    rm measured
    FAILING=ways STATUS=2 run -2 reference everyday ways kernels
    [ "$(cat measured)" = $'my runs/everyday\nmy runs/ways' ]
    run -2 reference ways nonesuch
    [[ $output == *'no run is called nonesuch'* ]]
}
