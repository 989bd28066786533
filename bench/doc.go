// Command bench runs rvsim and its peers on the same programs and compares
// their speed. Run it from the repository's root, usually as `make bench`:
//
//	make bench                                    # everything: some minutes
//	make bench ARGS='-w sort,hash.rv64 -p qemu-user -r 1'
//	make bench ARGS='-w integer-O2 -p baseline --baseline /path/to/older/rvsim'
//	make bench ARGS='--elf "calls-O0=dhrystone.elf" --elf "mine.elf arg1 arg2"'
//	go run ./bench chart build/bench.json chart.svg
//
// It prints a table, and writes build/bench.json and a chart, build/bench.svg.
//
// # Method
//
// A time is the wall-clock time of a whole process, start-up and translation
// included. In each round every runner runs the program once, in turn, and the
// first turn moves on from round to round, so that a change in the machine's
// load falls on all alike. Programs that take only milliseconds get extra
// rounds. A runner's figure is its fastest run, as noise only ever adds time;
// its spread is how much longer its slowest run took.
//
// rvsim counts the instructions, and every run on every engine must give the
// same count. A peer's MIPS are that count over the peer's time, also for the
// host, which runs other instructions. A ratio is a peer's time over rvsim's:
// above 1, rvsim is faster. Ratios within one report carry over to other
// machines far better than MIPS do.
//
// Every run must succeed. The workloads of testdata check their own results
// against the host's, and report through their exit status. A failed run is
// shown in place of its figures and fails the command; a missed target does
// not.
//
// The generated workloads also run at a tenth of their size, as the runner
// "tenth", to show how time and memory grow: big-data sweeps 160 MiB, big-code
// runs 1 MB of code a thousand times, and cold runs 4 MB once.
//
// Peak memory is the process's largest resident set, on Linux only. The kernel
// never reports less than this command's own, so smaller peaks are left blank.
//
// # Peers
//
// qemu-user runs the very ELF that rvsim runs, and counts nothing. The
// whole-machine simulators (qemu-system without -icount, Spike, RVVM) run the
// paged workload's ELF, and for the other workloads the same C linked for a
// bare machine. The host runs the same C from the host's compiler, at the same
// optimisation level. `make bench` builds both kinds. A peer that is not
// installed is left out, unless --peers names it. To save time, the closure
// engine and qemu-system by default run only the programs that need them.
//
// # Your own programs
//
// --elf takes a file and its arguments. A program with a tohost symbol goes to
// the whole-machine simulators, and any other to qemu-user. User mode may not
// read mcycle or minstret, so qemu-user gets a copy that reads cycle and
// instret instead. The program must exit with status 0 and do the same work
// whatever its clock says; a peer whose output differs from rvsim's is marked.
package main
