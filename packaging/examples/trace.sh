#!/bin/sh
# Traces the first 40 instructions, with the registers that each changes.
# Any arguments are passed on as flags.
cd "$(dirname "$0")" || exit
PATH=$PWD/..:$PATH
exec rvsim run --tracechange --traceshowicount --tracecount 40 "$@" hello.rv32.elf
