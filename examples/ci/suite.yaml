# A suite of the repository's own programs: rvsim test examples/ci/suite.yaml
version: 1
defaults:
  timeout: 30s
tests:
  - ../../testdata/exit.*.elf

  - name: hello
    program: ../../testdata/hello.rv32.elf
    flags: --variant RV32IMAC
    args: [one, two words]
    stdout: |
      Hello from RV32!
      argument: one
      argument: two words

  - name: sort
    program: ../../testdata/sort.*.elf
    args: 1
    max_instructions: 100_000_000

  - name: integer-keeps-running
    program: ../../testdata/integer.rv64.elf
    max_instructions: 1_000_000
    expect: limit
