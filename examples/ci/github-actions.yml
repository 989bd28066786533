# Runs a suite in four shards, and merges them into one report. Copy this file to
# .github/workflows, and put in your own suite and the step that builds its programs.
name: regression
on:
  pull_request:
  schedule:
    - cron: "17 2 * * *"

permissions:
  contents: read

env:
  RVSIM: github.com/rvsim-project/rvsim/cmd/rvsim@latest

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false # Every shard should finish.
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version: stable, cache: false}
      - run: go install "$RVSIM"
      - run: make programs
      - run: rvsim test --shard ${{ matrix.shard }}/${{ strategy.job-total }} --results shard-${{ matrix.shard }}.jsonl suite.yaml
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.jsonl
          overwrite: true

  report:
    needs: test
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version: stable, cache: false}
      - run: go install "$RVSIM"
      - uses: actions/download-artifact@v4
        with: {pattern: shard-*, path: results}
      # This fails if a test failed, or a shard is missing or incomplete.
      - run: rvsim report --junit junit.xml --html report.html results
      # baseline.jsonl is a committed result file, from a run that you accept.
      - run: rvsim compare --threshold 1% baseline.jsonl results
        if: ${{ hashFiles('baseline.jsonl') != '' }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: report
          path: |
            junit.xml
            report.html
          overwrite: true
