@echo off
rem Runs a greeting, then a workload with its statistics.
rem Any arguments are passed on as flags.
setlocal
cd /d "%~dp0"
if errorlevel 1 exit /b 1
set "PATH=%~dp0..;%PATH%"
rvsim run %* hello.rv32.elf one two
if errorlevel 1 exit /b 1
rvsim run --stats %* integer.rv64.elf 100
