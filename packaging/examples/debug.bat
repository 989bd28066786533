@echo off
rem Starts a RISC-V GDB, which must be on the PATH, and stops at main.
rem Any arguments are passed on as flags.
setlocal
cd /d "%~dp0"
if errorlevel 1 exit /b 1
set "PATH=%~dp0..;%PATH%"
rvsim run --gdbconsole --gdbcommandfile debug.gdb %* hello.rv64.elf one two
