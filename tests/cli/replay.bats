#!/usr/bin/env bats
# What a release did, the current build still does. tests/replay/README.md describes the recordings.

load common

# Usage: replay ACTION
replay() {
    for release in "$BATS_TEST_DIRNAME"/../replay/releases/*; do
        "$BATS_TEST_DIRNAME/../replay/replay" "$1" "$(dirname "$(command -v czgrep)")" "$release"
    done
}

@test "released commands give the same output, messages and exit status" {
    replay commands
}

@test "reports keep every released file, column and row" {
    replay reports
}
