// Hotcode runs the programs that it is given, and prints how often each of their
// instructions ran. From that profile, jit/internal/closure/genforms chooses the
// sequences of instructions that get fused closures.
//
// A line holds a program's file name and XLEN, and an instruction's address, bits and count.
package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/sim"
)

// maxInstructions is how many instructions of each program are run.
const maxInstructions = 100_000_000

func main() {
	out := bufio.NewWriter(os.Stdout)
	for _, path := range os.Args[1:] {
		if err := profile(out, path); err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
}

func profile(out io.Writer, path string) error {
	file, err := elfload.Open(path)
	if err != nil {
		return err
	}
	m, err := sim.New(sim.Config{VariantFor: file, RunDefaults: true})
	if err != nil {
		return err
	}
	defer m.Close()
	if err := m.Load(path, sim.AlreadyRead(file)); err != nil {
		return err
	}
	counted := m.CountExecutions()
	stop := m.Run(context.Background(), maxInstructions)
	if stop.Err != nil {
		return stop.Err
	}
	counts := counted()
	for _, pc := range slices.Sorted(maps.Keys(counts)) {
		var raw [4]byte
		if err := m.ReadMemory(pc, raw[:]); err != nil {
			return err
		}
		fmt.Fprintf(out, "%q %d %x %x %d\n", filepath.Base(path), file.XLEN, pc, binary.LittleEndian.Uint32(raw[:]), counts[pc])
	}
	return nil
}
