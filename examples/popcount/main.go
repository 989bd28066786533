// Popcount runs a RISC-V program on a processor with one more instruction, which
// counts the ones in rs1. Guests write it as ".insn r CUSTOM_1, 0, 0, rd, rs1, x0".
package main

import (
	"context"
	"errors"
	"log"
	"math/bits"
	"os"

	"github.com/rvsim-project/rvsim/sim"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: popcount FILE")
	}
	m, err := sim.New(sim.Config{Variant: "RV64GC", RunDefaults: true, Stdout: os.Stdout})
	if err != nil {
		log.Fatal(err)
	}
	m.AddInstruction(0xfff0707f, 0x0000002b, func(raw uint32) (legal bool) {
		rd, rs1 := int(raw>>7&31), int(raw>>15&31)
		m.SetX(rd, uint64(bits.OnesCount64(m.X(rs1))))
		return true
	})
	if err := m.Load(os.Args[1]); err != nil {
		log.Fatal(err)
	}
	stop := m.Run(context.Background(), sim.NoLimit)
	if err := m.Close(); err != nil || stop.Reason != sim.Exited {
		log.Fatalf("%v: %v", stop.Reason, errors.Join(stop.Err, err))
	}
	os.Exit(stop.ExitCode)
}
