# Every key of version 1. Each decides a verdict, where a key can.
version: 1
defaults:
  flags: --variant RV32IMAC
  timeout: 90s
tests:
  - ../../exit.rv3?.elf
  - &hello
    name: café
    program: ../../hello.rv32.elf
    flags: [--envp, "A=b c"]
    args: one 'two words' 007
    stdin: |
      unread
    expect: exit
    exit_code: 0x0
    stdout: |
      Hello from RV32!
      argument: one
      argument: two words
      argument: 007
    stdout_contains: [two words, 007]
    max_memory: 16M
  - name: files
    program: ..\..\hello.rv32.elf
    args: [one]
    stdin_file: input.txt
    stdout_file: hello.txt
  - name: signature # the first 16 bytes of the code
    program: ../../hello.rv32.elf
    flags: -O sigdump/StartSymbol=_start -O sigdump/ByteCount=16
    signature: hello.sig
  - name: usage
    program: ../../sort.rv32.elf
    args: never
    exit_code: 2
  - name: limit
    program: ../../sort.rv32.elf
    max_instructions: 1_000
    expect: limit
  - name: output-limit
    program: ../../hello.rv32.elf
    max_output: 4
    expect: output_limit
  - name: coverage
    program: ../../exit.rv32.elf
    flags: --cover basic --extensions I

  # These do not pass, so that results.jsonl has the fields that explain a failure.
  - <<: *hello
    name: wrong-output
    args: three
  - name: missing-text
    program: ../../hello.rv32.elf
    stdout_contains: Goodbye
  - name: too-little-memory
    program: ../../sort.rv32.elf
    max_memory: 64K
