# Shared by the command-line tests.
bats_require_minimum_version 1.5.0

setup() {
    PATH=${CZGREP_BIN:-$BATS_TEST_DIRNAME/../../build/bin}:$PATH
    export LC_ALL=C.UTF-8
    cd "$BATS_TEST_TMPDIR" || return
}

# About 45 bytes a line, in several scripts.
sample_text() {
    seq "$1" | awk '{ print "line " $1, ($1 % 7 ? "Ünïcode 日本語" : "needle"), "title-" $1 * $1 % 1009, "padding" }'
}

# Usage: refuses MESSAGE_PART COMMAND...
refuses() {
    local part=$1 status=0
    shift
    "$@" >/dev/null 2>refusal || status=$?
    cat refusal
    [ "$status" = 2 ]
    grep -qF -- "$part" refusal
}
