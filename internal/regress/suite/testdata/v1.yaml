# Every key of version 1. This file must always be read as it is now.
version: 1
defaults:
  flags: --variant RV32IMC
  timeout: 90s
tests:
  - bin/plain.elf
  - &full
    name: café
    program: bin/full.elf
    flags: [--envp, "A=b c"]
    args: one 'two words' 007
    stdin: |
      first
      second
    expect: exit
    exit_code: 0x10
    stdout_file: expected/full.txt
    stdout_contains: [second, no]
    signature: expected/full.sig
    timeout: 2
    max_output: 1M
    max_instructions: 1_000_000
    max_memory: 16M
  - <<: *full
    name: variation
    stdin_file: input/full.txt
    stdout: done
    expect: limit
    exit_code: 0
