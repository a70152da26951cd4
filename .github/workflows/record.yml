# Keeps a ledger of main's performance, with its page, on the branch `ledger`. docs/tracking.md explains it.
name: record

on:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      accept:
        description: Make this build the level that later ones are held to
        type: boolean

permissions:
  contents: write

jobs:
  record:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 45
    steps:
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD"
      - name: Record this commit, and fail on drift
        env:
          RECORD_FLAGS: ${{ inputs.accept && '--accept' || '' }}
        run: make record-on-branch >>"$GITHUB_STEP_SUMMARY"
