# Fails a pull request that costs czgrep time, instructions, memory, page faults or system calls, or changes an answer.
# docs/comparing.md explains the test.
name: regress

on:
  pull_request:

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
          fetch-depth: 2
      - run: git config --global --add safe.directory "$PWD"
      # HEAD is the merge. The event's base.sha can be older than its first parent, which would blame others' commits.
      - name: Compare with the merge's first parent
        run: |
          make regress BASE=HEAD^1 >>"$GITHUB_STEP_SUMMARY" \
            AB_FLAGS='--out results/regress --json results/benchmark.json --bencher results/bencher.json'
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: regress
          path: |
            results/regress
            results/benchmark.json
            results/bencher.json
