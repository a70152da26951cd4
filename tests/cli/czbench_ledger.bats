#!/usr/bin/env bats
# Recording builds, finding steps and drift, and the scripts that drive them.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the mocks expand their own words

load czbench

# made_up COMMIT INSTRUCTIONS [KEYS] prints a record.
made_up() {
    printf '{"czbench_ledger":1,"commit":"%s"%s,"cells":[{"route":"r","corpus":"c","pattern":"p","instructions":[%s,0]}]}\n' \
        "$1" "${3:+,$3}" "$2"
}

# calling NAME COUNT is a program that makes that many more system calls.
calling() {
    mock "$1" "i=0; while [ \$i -lt $2 ]; do i=\$((i + 1)); kill -0 \$\$; done; echo 0"
}

record() {
    czbench record "mocks/$1" --commit "$2" --ledger ledger --corpus text --route plain-bitstream --pattern ci-string "${@:3}"
}

review() {
    czbench history --ledger ledger --out out "$@"
}

git_in() {
    git -C "$1" -c user.name=test -c user.email=test@invalid -c init.defaultBranch=main "${@:2}"
}

# project COUNT... makes a repository with this project's scripts, whose czgrep makes so many calls in each commit.
project() {
    mkdir -p project/{scripts,impl,build}
    cp "$root"/scripts/{build-commit,track,record-on-branch} project/scripts/
    ln -s "$bin" project/build/bin
    printf 'build/bin/czgrep: impl/program\n\techo >>%s/builds\n\tinstall -D $< $@\n' "$PWD" >project/Makefile
    git_in project init -q
    for count; do
        calling program "$count"
        cp mocks/program project/impl/
        git_in project add Makefile impl scripts
        git_in project commit -q --allow-empty -m "Make $count calls"
    done
    cell=(--corpus "$PWD/text" --route plain-bitstream --pattern ci-string --metric syscalls)
    unset BUILD MAKEFLAGS
}

@test "record and history name the commit of a step, and fail until it is accepted" {
    calling small 100
    calling large 200
    for build in small:one small:two large:three large:four; do
        record "${build%:*}" "${build#*:}" --metric syscalls
    done
    run -1 review
    [[ $output == *'FAILED: in 1 of 1 series'*'A step up in 1 series, at commit three'*'% system calls in plain-bitstream'* ]]
    grep -q '<g class="rise"><title>+[0-9.]*% at three' out/report.html
    run -0 review --drift 200
    cp ledger before
    record large five --metric syscalls --accept
    head -n 4 ledger | cmp - before
    run -0 review
    [[ $output == *'at commit three'* && ! -e out/tables/drift.csv ]]
}

@test "time is a ratio to the anchor, and is left out without one" {
    mock anchor 'sleep 0.05; echo 0'
    mock slow 'sleep 0.25; echo 0'
    run -0 record slow one --metric wall --anchor mocks/anchor --runs 4
    grep -qE '"wall":\[[2-6]\.[0-9]+,' ledger
    run -0 record anchor two --metric wall,syscalls
    [[ $output == *'time is not recorded without --anchor'* && $(tail -n 1 ledger) != *wall* ]]
    run -2 record anchor three --metric wall
    refused 'with --commit ID and --ledger FILE' record mocks/anchor
}

@test "a wrong answer is recorded, and fails both commands" {
    mock right 'echo 0'
    mock wrong 'echo 7'
    record right one --metric syscalls
    run -1 record wrong two --metric syscalls
    run -1 review
    [[ $output == *'fails where an earlier one did not'*'pattern ci-string: wrong'* ]]
}

@test "of 30 commits, the one with a step of 3% is named, and ten of 0.4% fail before they reach 3%" {
    value=1000000
    for number in $(seq 30); do
        ((number != 5)) || value=$((value * 103 / 100))
        ((number < 11 || number % 2 == 0)) || value=$((value * 1004 / 1000))
        made_up "c$number" $value "\"accepted\":$( ((number == 6)) && echo true || echo false)" >>ledger
        review --drift 2 >/dev/null && echo "$number" >>passed
    done
    # The step fails until it is accepted, and the creep from its fifth commit on, at 2.02%.
    [ "$(xargs <passed)" = "$({ seq 4 && seq 6 18; } | xargs)" ]
    [ "$(tail -n +2 out/tables/steps.csv | cut -d, -f1,2,5,6)" = c4,c5,1,3.0 ]
}

@test "another compiler, CPU, corpus or cell starts a new series" {
    for key in compiler:compiler cpu:CPU input:corpus command:cell; do
        made_up one 100 >ledger
        [[ $key =~ ^(compiler|cpu): ]] && beside=cells || beside=route
        made_up two 200 | sed "s/\"$beside\"/\"${key%:*}\":\"x\",&/" >>ledger
        run -0 review
        [[ $output == *"New series begin at two, because the ${key#*:} changed"*'No series has a step'* ]]
    done
    rm ledger
    calling small 1
    record small one --metric syscalls
    echo more >>text
    record small two --metric syscalls --isa scalar
    run -0 review
    [[ $output == *'because the CPU and corpus and cell changed'* ]]
    czbench record "$bin/czgrep" --commit three --ledger ledger --corpus text --route ci-start --metric syscalls
    tail -n 1 ledger | grep -qE '"compiler":"[^"]*(GCC|clang)'
}

@test "a write that is cut anywhere loses no other record, and any other damage is refused" {
    calling small 1
    record small one --metric syscalls
    cp ledger whole
    for length in $(seq 1 37 "$(($(wc -c <whole) - 2))"); do
        { cat whole && head -c "$length" whole; } >ledger
        run -0 review
        [[ $output == *'Line 2 of the ledger is cut short'* ]]
    done
    record small two --metric syscalls
    run -0 review
    [ "$(tail -n +2 out/tables/builds.csv | cut -d, -f1 | xargs)" = 'one two' ]
    sed 's/"cells":/"cells"/' whole >ledger
    refused 'ledger: line 1 is not a record' history --ledger ledger
    for damage in 's/$/,/' 's/"syscalls":\[[^,]*/"syscalls":[null/' 's/"syscalls":\[/&-/' 's/"route"/"rout"/'; do
        sed "$damage" whole >ledger
        refused 'line 1 is not a record of a ledger: ' history --ledger ledger
    done
    for end in '\r' '\r\n \t\n'; do
        printf "%s$end" "$(cat whole)" "$(sed 's/"one"/"two"/' whole)" >ledger
        run -0 review
        [ "$(tail -n +2 out/tables/builds.csv | cut -d, -f1 | xargs)" = 'one two' ]
    done
    sed 's/"czbench_ledger":1/"czbench_ledger":2/' whole >ledger
    refused 'has version 2' history --ledger ledger
    cp text ledger
    run -2 record small one --metric syscalls
    cmp text ledger
}

@test "a ledger of version 1 is read" {
    run -1 czbench history --ledger "$root/tests/fixtures/ledger-1.jsonl" --out out
    [[ $output == *'A step up in '*' series, at commit second'*'% instructions in'* ]]
    [ "$(grep -c '<figure>' out/report.html)" = 5 ]
}

@test "two branches of a ledger merge in git, and builds stand in the order of their commits" {
    calling small 1
    git_in . init -q
    for name in a b c; do
        git_in . commit -q --allow-empty -m "<b>$name"
        git tag $name
    done
    keep() { git add ledger .gitattributes && git_in . commit -q -m "$1"; }
    record small a --metric syscalls && keep a
    git checkout -q -b side
    record small c --metric syscalls && keep c
    git checkout -q main
    record small b --metric syscalls && keep b
    git checkout -q side
    git_in . merge -q main -m merge
    run -0 review
    [ "$(tail -n +2 out/tables/builds.csv | cut -d, -f2 | xargs)" = '<b>a <b>b <b>c' ]
    run -1 grep -q '<b>' out/report.html
}

@test "of made-up timings, few raise an alarm, and nearly all show a step of 5%" {
    run -0 "$root/scripts/noise-experiment" "$bin/czbench"
    [[ $output =~ alarms\ in\ ([0-9]+)\ of\ 100.*found\ in\ ([0-9]+)\ of\ 100 ]]
    ((BASH_REMATCH[1] <= 2 && BASH_REMATCH[2] >= 90))
}

@test "track bisects a step, builds each source once, and measures nothing twice" {
    project 100 100 100 100 100 100 100 100 100 300 300 300 300 300 300 300
    step=$(git -C project rev-parse --short=12 HEAD~6)
    SAMPLES=0 run -1 project/scripts/track HEAD~15..HEAD "$PWD/ledger" "${cell[@]}"
    [[ $output == *"at commit $step: Make 300 calls"* ]]
    (($(wc -l <ledger) <= 6 && $(wc -l <builds) == 2))
    cp ledger before
    SAMPLES=0 run -1 project/scripts/track HEAD~15..HEAD "$PWD/ledger" "${cell[@]}"
    cmp before ledger
    run -2 project/scripts/track HEAD..HEAD~1 ledger
    run -2 project/scripts/track HEAD ledger
}

@test "record-on-branch keeps the ledger and its page on a branch of their own" {
    project 100 100 300
    git_in . init -q --bare remote
    git -C project remote add origin "$PWD/remote"
    for step in 0:HEAD~2 0:HEAD~1 1:HEAD; do
        git -C project checkout -q --detach "main${step#*:HEAD}"
        run "-${step%:*}" project/scripts/record-on-branch "${cell[@]}"
    done
    [[ $output == *'A step up in 1 series'*'Make 300 calls'* ]]
    [ "$(git -C remote ls-tree --name-only ledger | xargs)" = '.gitattributes anchor index.html ledger.jsonl' ]
    [ "$(git -C remote show ledger:ledger.jsonl | wc -l) $(git -C remote rev-list --count ledger)" = '3 3' ]
    [ -z "$(git -C project status --porcelain --untracked-files=no)" ]
}
