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

# Stores `text` as text.EXTENSION in every format.
store_in_all_formats() {
    lz4 -q -B4 text text.lz4
    gzip -k text
    zstd -q text
    xz -0k text
    bzip2 -1k text
    compress -cf text >text.Z
    czpack --format lz1 --chunk-size 100000 text
    czpack --format repair text
}

# Each engine with a file of store_in_all_formats that it reads.
# shellcheck disable=SC2034 # for the tests
ENGINES_AND_FILES=(plain:text {auto,decompress}:text.{lz4,gz,zst,xz,bz2,Z,lz1,rp} pipe:text.lz4 lz4grep:text.lz4
    utf8grep:text.lz4 slp:text.{Z,rp} lzgrep:text.{Z,gz} lz1:text.lz1)
