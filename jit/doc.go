// Package jit runs guest code on two tiers. Every basic block is translated to a
// chain of Go closures (package closure). Blocks that run often are then compiled
// to native code, a region of several blocks at a time (packages region and native).
// Both tiers return to this package for whatever they cannot do, which is called an
// exit. If an instruction is the cause, Engine.interpret (run.go) has the hart perform
// it. That is how every instruction that traps, and every store to code, is performed.
//
// A tier runs for a budget, which is a number of instructions. It reaches memory
// through a TLB or, if nothing can affect an access, through the flat window: the low
// 4 GiB as one host mapping. Native code tests its addresses with guards, each of
// which may serve several accesses. The glossary in docs/architecture.md has the
// other words.
//
// Other modules cannot use this package directly, because it needs rvsim's internal
// types. Package sim creates the engine.
//
// # The life of a block
//
//  1. Lookup. The run loop (run.go) looks for the block at the PC in a jump table,
//     and then in an LRU cache (cache.go). A block's key holds everything that its
//     translation assumes (block.go).
//  2. Translation. On a miss, the instructions up to the next jump, branch or
//     interpreted instruction are decoded and given closures (translate.go). Their
//     bytes are marked as code in guest memory (invalidate.go).
//  3. Closures. The block runs as closures, and is linked to its successors, so that
//     control passes between blocks without the run loop (closures.go). Each entry
//     lowers the block's countdown. At zero, control returns to the run loop.
//  4. Promotion. The engine then decides whether to compile the block now, later or
//     never (promote.go). It plans and compiles a region that starts at the block
//     (compile.go), with the back end for the host (backend.go, native.go). A block
//     can be part of several regions, and keeps its closures. The countdown of a
//     region's first block stays at zero, so closures stop in front of it. Native
//     code takes the gp register as a constant (gp.go).
//  5. Native code. The run loop enters the region, and handles each exit from it
//     (exits.go). If the exits show that a guard keeps failing, or that a path which
//     was left out has become hot, the region is compiled again (rebuild.go).
//  6. Invalidation. A store to the block's bytes removes it from the cache
//     (invalidate.go). So do eviction (evict.go, limit.go), a change of hooks and
//     [Engine.Flush]. Each of these ends in Engine.discard (cache.go), which cuts the
//     block's links and drops every region that holds it.
//
// A block may be discarded while its own code waits at an exit, as when it overwrites
// itself. So each such change advances the CPU's Epoch, and no tier resumes after the
// epoch has changed. The run loop finds the block at the PC instead.
//
// Two files serve profilers: counters.go counts executions by address, and
// perfmap.go names native code for Linux perf.
package jit
