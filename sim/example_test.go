package sim_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/sim"
)

// machineWith returns an RV32GC machine that is about to run the given
// instructions, at 0x1000.
func machineWith(instructions ...uint32) *sim.Machine {
	m, err := sim.New(sim.Config{Variant: "RV32GC", Overrides: []string{"reset_address=0x1000", "nmi_address=0x2000"}})
	if err != nil {
		log.Fatal(err)
	}
	code, _ := binary.Append(nil, binary.LittleEndian, instructions)
	if err := m.WritePhysical(0x1000, code); err != nil {
		log.Fatal(err)
	}
	return m
}

// Build a machine, load a program and run it to its end.
func Example() {
	m, err := sim.New(sim.Config{Variant: "RV64GC", RunDefaults: true, Stdout: os.Stdout, Args: []string{"gopher"}})
	if err != nil {
		log.Fatal(err)
	}
	defer m.Close()
	if err := m.Load("../testdata/hello.rv64.elf"); err != nil {
		fmt.Println(err)
		return
	}
	stop := m.Run(context.Background(), sim.NoLimit)
	fmt.Println(stop.Reason, stop.ExitCode)
	// Output:
	// Hello from RV64!
	// argument: gopher
	// exit 0
}

// A run ends at its limit or with its context, and the next carries on.
func ExampleMachine_Run() {
	m := machineWith(
		0x00150513, // addi a0, a0, 1
		0xffdff06f, // j    .-4
	)
	defer m.Close()
	stop := m.Run(context.Background(), 1000)
	fmt.Println(stop.Reason, m.Instructions(), m.X(10))

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(m.Run(ctx, sim.NoLimit).Reason)
	// Output:
	// limit 1000 500
	// cancelled
}

// A test bench steps once for each instruction that its design completes, and
// compares what changed.
func ExampleMachine_Step() {
	m := machineWith(
		0x02a00513, // li   a0, 42
		0x10a02023, // sw   a0, 0x100(zero)
		0x34051073, // csrw mscratch, a0
	)
	defer m.Close()
	for range 3 {
		step, stop := m.Step()
		if step == nil {
			fmt.Println(stop.Reason)
			return
		}
		for _, c := range step.Changes {
			fmt.Printf("%#x: %v %d -> %d\n", step.PC, c.Register, c.Old, c.New)
		}
		for _, a := range step.Accesses {
			fmt.Printf("%#x: %d bytes at %#x, value %d, store %t\n", step.PC, a.Size, a.Address, a.Value, a.Store)
		}
	}
	// Output:
	// 0x1000: a0 0 -> 42
	// 0x1004: 4 bytes at 0x100, value 42, store true
	// 0x1008: mscratch 0 -> 42
}

// Set registers and memory, run, and read the result.
func Example_state() {
	m := machineWith(
		0x00052583, // lw   a1, 0(a0)
		0x34002673, // csrr a2, mscratch
		0x00c585b3, // add  a1, a1, a2
		0x00b52023, // sw   a1, 0(a0)
	)
	defer m.Close()
	m.SetX(10, 0x8000)
	m.SetCSR(csr.Mscratch, 2)
	word := []byte{40, 0, 0, 0}
	if err := m.WriteMemory(0x8000, word); err != nil {
		fmt.Println(err)
	}
	m.Run(context.Background(), 4)
	err := m.ReadMemory(0x8000, word)
	fmt.Printf("pc %#x, a1 %d, %v mode, memory %v, error %v\n", m.PC(), m.X(11), m.Privilege(), word, err)
	// Output: pc 0x1010, a1 42, Machine mode, memory [42 0 0 0], error <nil>
}

func ExampleMachine_Reset() {
	m := machineWith(0x02a00513) // li a0, 42
	defer m.Close()
	m.Step()
	m.Reset()
	fmt.Printf("pc %#x, a0 %d, %d instruction\n", m.PC(), m.X(10), m.Instructions())
	// Output: pc 0x1000, a0 0, 1 instruction
}

func ExampleMachine_NMI() {
	m := machineWith(0x00000013) // nop
	defer m.Close()
	m.Step()
	m.NMI()
	mepc, _ := m.CSR(csr.Mepc)
	fmt.Printf("pc %#x, mepc %#x\n", m.PC(), mepc)
	// Output: pc 0x2000, mepc 0x1004
}

// A timer raises the external interrupt at an exact cycle, to which WFI skips.
func ExampleMachine_SetInterrupt() {
	const external, globalEnable = 11, 1 << 3
	m := machineWith(
		0x10500073, // wfi
		0x00000013, // nop
		0x34202573, // csrr a0, mcause (the handler)
	)
	defer m.Close()
	m.SetCSR(csr.Mtvec, 0x1008)
	m.SetCSR(csr.Mie, 1<<external)
	m.SetCSR(csr.Mstatus, globalEnable)
	m.NewTimer(func() { m.SetInterrupt(external, true) }).Set(5000)

	m.Run(context.Background(), 2)
	fmt.Printf("mcause %#x after %d cycles\n", m.X(10), m.Cycles())
	// Output: mcause 0x8000000b after 5001 cycles
}

// An accumulator is a device with one 32-bit register, to which stores add.
type accumulator struct{ sum uint64 }

func (a *accumulator) Load(_ uint64, size int) (v uint64, ok bool) { return a.sum, size == 4 }

func (a *accumulator) Store(_ uint64, size int, v uint64) (ok bool) {
	if size == 4 {
		a.sum += v
	}
	return size == 4
}

func ExampleMachine_AddDevice() {
	m := machineWith(
		0x40000537, // lui a0, 0x40000
		0x01500593, // li  a1, 21
		0x00b52023, // sw  a1, 0(a0)
		0x00b52023, // sw  a1, 0(a0)
		0x00052603, // lw  a2, 0(a0)
		0x00050603, // lb  a2, 0(a0)
	)
	defer m.Close()
	if err := m.AddDevice(0x4000_0000, 4, &accumulator{}); err != nil {
		fmt.Println(err)
	}
	stop := m.Run(context.Background(), 6)
	fmt.Println(m.X(12), "and then a", stop.Trap)
	// Output: 42 and then a load access fault
}

// An R-type instruction in the custom-1 opcode gives the larger of two registers.
func ExampleMachine_AddInstruction() {
	m := machineWith(
		0x00700593, // li a1, 7
		0x02a00613, // li a2, 42
		0x00c5852b, // .insn r CUSTOM_1, 0, 0, a0, a1, a2
	)
	defer m.Close()
	m.AddInstruction(0xfe00707f, 0x0000002b, func(raw uint32) (legal bool) {
		rd, rs1, rs2 := int(raw>>7&31), int(raw>>15&31), int(raw>>20&31)
		m.SetX(rd, max(m.X(rs1), m.X(rs2)))
		return true
	})
	m.Run(context.Background(), 3)
	fmt.Println(m.X(10))
	// Output: 42
}

// This takes the place of a model on riscvOVPsim's enable_CSR_bus port.
func ExampleMachine_AddCSR() {
	m := machineWith(
		0x7c02d073, // csrwi  0x7c0, 5
		0x7c016573, // csrrsi a0, 0x7c0, 2
	)
	defer m.Close()
	var leds uint64
	m.AddCSR(0x7c0, func() uint64 { return leds }, func(v uint64) {
		leds = v & 0xf
		fmt.Printf("LEDs %04b\n", leds)
	})
	m.Run(context.Background(), 2)
	fmt.Println("a0", m.X(10))
	// Output:
	// LEDs 0101
	// LEDs 0111
	// a0 5
}

// A Go function stands in for the guest's. Symbol finds its address in an ELF file.
func ExampleMachine_Intercept() {
	m := machineWith(
		0x00c00513, // li  a0, 12
		0x7fc000ef, // jal 0x1800
	)
	defer m.Close()
	m.Intercept(0x1800, func() { m.SetX(10, m.X(10)*m.X(10)) })
	m.Run(context.Background(), 3)
	fmt.Printf("a0 %d, pc %#x\n", m.X(10), m.PC())
	// Output: a0 144, pc 0x1008
}

// The host serves the guest's ecall.
func ExampleMachine_OnTrap() {
	m := machineWith(
		0x00300513, // li a0, 3
		0x00000073, // ecall
	)
	defer m.Close()
	m.OnTrap(func(t hart.Trap) (handled bool) {
		if t.IsEcall() {
			m.Exit(int(m.X(10)))
		}
		return t.IsEcall()
	})
	stop := m.Run(context.Background(), sim.NoLimit)
	fmt.Println(stop.Reason, stop.ExitCode)
	// Output: exit 3
}

// Boot a small operating system, and read its console.
func ExampleVirtBoard() {
	var console strings.Builder
	m, err := sim.New(sim.Config{Board: &sim.VirtBoard{Kernel: "../testdata/board/scheduler.rv32.elf"}, Stdout: &console})
	if err != nil {
		log.Fatal(err)
	}
	defer m.Close()
	stop := m.Run(context.Background(), sim.NoLimit)
	first, _, _ := strings.Cut(console.String(), ",")
	fmt.Println(m.Variant(), stop.Reason, stop.ExitCode, first)
	// Output: RV32GC exit 0 primes: 9592
}
