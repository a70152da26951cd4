#!/usr/bin/env bats
# What the gate covers, and its metrics beside time.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the mocks expand their own words

load czbench

one_cell_gate() {
    rm -rf out
    czbench ab "mocks/$1" "mocks/$2" --corpus text --route plain-bitstream --pattern ci-string --out out "${@:3}"
}

# choices OPTION prints what czgrep's table for that option holds.
choices() {
    czgrep "$1=none" x </dev/null 2>&1 | sed 's/.*choose from //; s/,//g' | xargs -n 1 | grep -vx auto | sort
}

@test "suite ci has a cell for every format, engine, matcher and option of output" {
    mock spy "printf '%s\n' \"\$@\" >>arguments; exec '$bin/czgrep' --explain \"\$@\" 2>>routes"
    czbench run ci --corpus articles:100kB --czgrep mocks/spy --runs 2 --out out
    run -1 grep -v ',ok,' <(tail -n +2 out/samples.csv)
    sed -n 's/.*ROW(FORMAT_[A-Z0-9_]*, \([a-z0-9_]*\)).*/\1/p' "$root/impl/core/format/format.h" | while read -r row; do
        grep -rhzo "const file_format $row = {[^\"]*\"[^\"]*" "$root/impl" --include='*.c' | tr -d '\n\0' | sed 's/.*"//'
        echo
    done | sort >formats
    (($(grep -c . formats) >= 18))
    diff /dev/null <(grep -o ': format [^,]*' routes | cut -d' ' -f3 | sort -u | comm -13 - formats)
    diff /dev/null <(grep -o ', engine [^,]*' routes | cut -d' ' -f3 | sort -u | comm -13 - <(choices --engine))
    diff /dev/null <(grep -o ', matcher [^,]*' routes | cut -d' ' -f3 | sort -u | comm -13 - <(choices --matcher))
    # Of each line of the help: its short options, or else its first long one.
    czgrep --help | sed -n '/^Patterns:/,/^Files:/p' | grep '^  -' | cut -c3-28 | while read -r line; do
        grep -oE -- '(^| )-[a-zA-Z]\b' <<<"$line" || grep -oE -- '^--[a-z-]*[a-z]' <<<"$line"
    done | tr -d ' ' | grep -vx -e -N >options
    (($(wc -l <options) >= 30))
    for option in $(<options) -r --members; do
        grep -qE -- "^$option([0-9=].*)?$" arguments || { echo "No cell has $option" && false; }
    done
}

@test "in suite questions, each route is checked by its own oracle" {
    czbench run questions --corpus articles:50kB --runs 2 --route '[lrt]*-lz4' --out out
    run -1 grep -v ',ok,' <(tail -n +2 out/samples.csv)
    printed() { grep "^process,[^,]*,$1,records-xml-dense,0," out/samples.csv | cut -d, -f9; }
    (($(printed records-print-lz4) > $(printed lines-print-lz4) && $(printed lines-print-lz4) > 0))
}

@test "more memory, page faults or system calls each fail the gate" {
    mock base 'perl -e 1; echo 0'
    mock hungry 'perl -e "\$n = 2e7; \$x = 1 x \$n"; echo 0'
    mock chatty 'perl -e "stat q(.) for 1 .. 500"; echo 0'
    run -0 one_cell_gate base base --metric memory,faults,syscalls
    [[ $output == *'## No regression in 1 cells, in peak memory, page faults, system calls'* ]]
    run -1 one_cell_gate base hungry --metric memory,faults,syscalls
    [[ $output == *'% peak memory, MORE'* && $output == *'% page faults, MORE'* && $output != *'system calls, MORE'* ]]
    run -1 one_cell_gate base chatty --metric syscalls
    calls() { tail -n 1 "out/$1/samples.csv" | cut -d, -f25; }
    (($(calls new) - $(calls base) >= 497 && $(calls new) - $(calls base) <= 506))
    refused "not 'memory,size'" ab mocks/base mocks/base --metric memory,size
}

@test "a crash and a hang are seen through the tracer" {
    mock base 'echo 0'
    mock crash 'kill -SEGV $$'
    mock hang 'sleep 30'
    run -1 one_cell_gate base crash --metric faults
    [[ $output == *'new, crash: Segmentation fault'* ]]
    run -1 one_cell_gate base hang --metric faults --timeout 1
    [[ $output == *'new, timeout'* ]]
}

@test "the summary names both commits, and each build keeps its own" {
    mock base 'echo 0'
    mock other 'echo  0'
    run -0 one_cell_gate base other --metric syscalls,faults --base-commit abc123 --bencher figures.json
    [[ $output == *'The base is `abc123`, and the new build is `'*'mocks/other`.'* ]]
    grep -q '"commit": "abc123"' out/base/machine.json
    grep -q '"commit": "unknown"' out/new/machine.json
    tr -d ' \n' <figures.json | grep -qE \
        '^\{"plain-bitstream/text/ci-string":\{"page-faults":\{"value":[0-9.]+,"lower_value":[0-9.]+,"upper_value":[0-9.]+\},"system-calls":'
}

@test "two builds that fail alike are no regression, and a mended one is none either" {
    mock wrong 'echo 7'
    mock worse 'echo 8'
    mock right 'echo 0'
    run -1 one_cell_gate wrong wrong --metric faults,syscalls
    [[ $(head -n 1 out/summary.md) == '## Both builds fail alike in 1 of 1 cells' ]]
    run -1 one_cell_gate wrong worse
    [[ $output == *'## Regression in 1 of 1 cells'* ]]
    mock mended 'case "$*" in *section*) echo 0 ;; *) exec czgrep "$@" ;; esac'
    mock half 'case "$*" in *section*) echo 7 ;; *) exec czgrep "$@" ;; esac'
    run -0 one_cell_gate half mended --metric syscalls --pattern ci-class
    [[ $output == *'not compared; base, wrong'* ]]
}

# bats test_tags=long
@test "--tool gates any program, pipelines too, and nothing else runs" {
    mock old 'grep "$@"'
    mock new 'i=0; while [ $i -lt 2000 ]; do i=$((i + 1)); done; grep "$@"'
    set -- --corpus text --pattern title --metric instructions --tool 'mine=gzip -dc {gzip} | {program} -c -e {pattern}'
    run -1 czbench ab mocks/old mocks/new "$@" --out out
    [[ $output == *'Regression in 1 of 1 cells'*'| mine | text |'*SLOWER* ]]
    run -0 czbench ab mocks/old mocks/old "$@" --out same
    refused 'expected {program}' ab mocks/old mocks/new --tool 'mine=grep -c {pattern} {plain}'
    run -0 czbench history same/new out/new --out history
    [ "$(grep -c '^mine,' history/tables/instructions.csv)" = 2 ]
    grep -q 'program [0-9a-f]\{8\}' history/plots/instructions.svg
}

@test "each hot path of the gate's experiment names a function that there is" {
    # shellcheck disable=SC2154 # setup sets it
    local tree=$root
    while read -r file function _; do
        echo "$file $function"
        grep -qE "^[A-Za-z].*[ *]$function\(" "$tree/impl/$file"
    done < <(grep -v '^#' "$tree/scripts/hot-paths")
}
