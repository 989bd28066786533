#!/bin/sh
# Starts a RISC-V GDB, which must be on the PATH, and stops at main.
# Any arguments are passed on as flags.
cd "$(dirname "$0")" || exit
PATH=$PWD/..:$PATH
exec rvsim run --gdbconsole --gdbcommandfile debug.gdb "$@" hello.rv64.elf one two
