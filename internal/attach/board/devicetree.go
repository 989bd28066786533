package board

import (
	"fmt"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
)

// These are the handles of the nodes that others refer to.
const (
	hartInterruptsHandle = iota + 1
	plicHandle
	powerHandle
)

// description is what differs from one board's device tree to another's.
type description struct {
	hartID      uint32
	isa         string
	mmu         string
	ram         region
	initrd      region
	commandLine string
}

func describe(m Machine, c Config, ram region) description {
	// The counters and N are left out. Kernels assume that the counters exist, and no kernel
	// uses N.
	announced := c.Extensions.Without(ext.Zicntr, ext.Zihpm, ext.N)
	d := description{
		hartID: uint32(readCSR(m, csr.Mhartid)), isa: announced.String(), mmu: "riscv,none",
		ram: ram, commandLine: c.CommandLine,
	}
	if _, paged := m.CSR(csr.Satp); paged {
		for mode, name := range []string{1: "sv32", 8: "sv39", 9: "sv48"} {
			if name != "" && c.SvModes>>mode&1 != 0 {
				d.mmu = "riscv," + name
			}
		}
	}
	return d
}

func (d description) flatten() []byte {
	return flatten(d.hartID, func(t *fdt) {
		addressCells(t, 2, 2)
		t.text("compatible", "riscv-virtio")
		t.text("model", "rvsim virt")
		t.node("chosen", func() { d.chosen(t) })
		t.node(unitName("memory", d.ram.base), func() {
			t.text("device_type", "memory")
			t.doubles("reg", d.ram.base, d.ram.size)
		})
		t.node("cpus", func() {
			addressCells(t, 1, 0)
			t.cells("timebase-frequency", timebase)
			t.node(unitName("cpu", uint64(d.hartID)), func() { d.cpu(t) })
		})
		powerCommand(t, "poweroff", powerOff)
		powerCommand(t, "reboot", powerReset)
		t.node("soc", func() { devices(t) })
	})
}

func (d description) chosen(t *fdt) {
	t.text("stdout-path", "/soc/"+unitName("serial", uartBase))
	if d.commandLine != "" {
		t.text("bootargs", d.commandLine)
	}
	if d.initrd.size > 0 {
		t.doubles("linux,initrd-start", d.initrd.base)
		t.doubles("linux,initrd-end", d.initrd.end())
	}
}

func (d description) cpu(t *fdt) {
	t.text("device_type", "cpu")
	t.cells("reg", d.hartID)
	t.text("status", "okay")
	t.text("compatible", "riscv")
	t.text("riscv,isa", d.isa)
	t.text("mmu-type", d.mmu)
	t.node("interrupt-controller", func() {
		t.text("compatible", "riscv,cpu-intc")
		interruptController(t, hartInterruptsHandle)
	})
}

func devices(t *fdt) {
	addressCells(t, 2, 2)
	t.text("compatible", "simple-bus")
	t.flag("ranges")
	t.node(unitName("test", powerBase), func() {
		t.text("compatible", "sifive,test1", "sifive,test0", "syscon")
		t.doubles("reg", powerBase, powerSize)
		t.cells("phandle", powerHandle)
	})
	t.node(unitName("clint", clintBase), func() {
		t.text("compatible", "sifive,clint0", "riscv,clint0")
		t.doubles("reg", clintBase, clintSize)
		t.cells("interrupts-extended", hartInterruptsHandle, msip, hartInterruptsHandle, mtip)
	})
	t.node(unitName("plic", plicBase), func() {
		t.text("compatible", "sifive,plic-1.0.0", "riscv,plic0")
		t.doubles("reg", plicBase, plicSize)
		t.cells("interrupts-extended", hartInterruptsHandle, meip, hartInterruptsHandle, seip)
		t.cells("riscv,ndev", plicSources-1)
		interruptController(t, plicHandle)
	})
	t.node(unitName("serial", uartBase), func() {
		t.text("compatible", "ns16550a")
		t.doubles("reg", uartBase, uartSize)
		t.cells("clock-frequency", uartClock)
		t.cells("interrupt-parent", plicHandle)
		t.cells("interrupts", uartSource)
	})
}

func powerCommand(t *fdt, name string, command uint32) {
	t.node(name, func() {
		t.text("compatible", "syscon-"+name)
		t.cells("regmap", powerHandle)
		t.cells("offset", 0)
		t.cells("value", command)
	})
}

func interruptController(t *fdt, handle uint32) {
	t.flag("interrupt-controller")
	t.cells("#address-cells", 0)
	t.cells("#interrupt-cells", 1)
	t.cells("phandle", handle)
}

func addressCells(t *fdt, address, size uint32) {
	t.cells("#address-cells", address)
	t.cells("#size-cells", size)
}

func unitName(name string, address uint64) string { return fmt.Sprintf("%s@%x", name, address) }
