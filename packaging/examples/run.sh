#!/bin/sh
# Runs a greeting, then a workload with its statistics.
# Any arguments are passed on as flags.
cd "$(dirname "$0")" || exit
PATH=$PWD/..:$PATH
rvsim run "$@" hello.rv32.elf one two || exit
exec rvsim run --stats "$@" integer.rv64.elf 100
