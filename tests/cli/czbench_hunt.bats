#!/usr/bin/env bats
# czbench hunt, against programs that are slow or wrong on purpose.

load czbench

hunt() {
    czbench hunt --corpus text "$@"
}

# The columns that do not depend on time.
drawn() {
    grep -v '^shrunk' "$1/hunt.csv" | sed -E 's/,(timed|no rival),[0-9,.]*$//'
}

@test "a seed draws the same commands, and czgrep counts them as ripgrep does" {
    for run in one:7 again:7 other:8; do
        hunt --commands 12 --seed "${run#*:}" --shrink 0 --out "${run%:*}" >said || [ $? = 1 ]
        grep -q 'Other counts: 0. Failed: 0.' said
    done
    [ "$(drawn one | wc -l)" = 13 ]
    diff <(drawn one) <(drawn again)
    run ! cmp -s <(drawn one) <(drawn other)
}

# bats test_tags=long
@test "a slow command is found, and shrunk to what makes it slow" {
    mock rg 'sleep 0.01; echo 1'
    mock slow 'case "$*" in *"[0-9"*) sleep 0.4 ;; esac; echo 1'
    run -1 hunt --czgrep mocks/slow --commands 1 --seed 5 --threshold 200 --out out
    [[ $output = *"on text as plain:"* ]]
    grep -E "^shrunk,text,0,plain,\"?'-c -e '\\[0-9[^[]*'\"?,timed" out/hunt.csv
}

@test "a failure of czgrep fails the hunt, and other counts are shown and not timed" {
    mock rg 'echo 1'
    mock broken 'exit 2'
    run -1 hunt --czgrep mocks/broken --commands 3 --out broken
    [[ $output = *"Failed: 3."* ]]
    mock wrong 'echo 2'
    run hunt --czgrep mocks/wrong --commands 12 --shrink 0 --out wrong
    [[ $output = *"The counts differ"* ]]
    grep -qE ',counts differ,[0-9]+,[0-9]+,$' wrong/hunt.csv
}

@test "a hunt that can time nothing is an error" {
    run -2 hunt --czgrep absent --out out
    printf '日本語\n' >wordless
    run -2 czbench hunt --corpus wordless --out out
    [[ $output = *"has no words"* ]]
    mock rg 'exit 2'
    run -2 hunt --commands 3 --out out
    [[ $output = *"no command could be timed"* ]]
}
