# Fails a change that costs czgrep time or instructions, or changes an answer. docs/comparing.md explains the test.
name: regress

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  regress:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 30
    steps:
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - name: Compare with the base
        env:
          BASE: ${{ github.event.pull_request.base.sha || github.event.before }}
        run: |
          git config --global --add safe.directory "$PWD"
          # A new branch and a forced push have no earlier commit here.
          git cat-file -e "$BASE^{commit}" 2>/dev/null || BASE=HEAD
          make regress AB_FLAGS='--out results/regress --json results/benchmark.json' >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: regress
          path: |
            results/regress
            results/benchmark.json
