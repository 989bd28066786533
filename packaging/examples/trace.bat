@echo off
rem Traces the first 40 instructions, with the registers that each changes.
rem Any arguments are passed on as flags.
setlocal
cd /d "%~dp0"
if errorlevel 1 exit /b 1
set "PATH=%~dp0..;%PATH%"
rvsim run --tracechange --traceshowicount --tracecount 40 %* hello.rv32.elf
