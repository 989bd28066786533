package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// uartEcho prints '>', repeats its input up to a full stop, and powers off with status 7.
const uartEcho = `
	li s0, 0x10000000; li a0, 62; sb a0, 0(s0)
1:	lbu t0, 5(s0); andi t0, t0, 1; beqz t0, 1b
	lbu a0, 0(s0); sb a0, 0(s0); li t0, 46; bne a0, t0, 1b
	li t0, 0x100000; li t1, 7<<16|0x3333; sw t1, 0(t0)`

func TestBoardBootsEveryKindOfImage(t *testing.T) {
	elf := guest(t, uartEcho)
	raw := writeFile(t, "echo.bin", string(asm.Must(t, 32, uartEcho).Segments[0].Data))
	firmware := guest(t, "li s0, 0x10000000; li a0, 70; sb a0, 0(s0); lw t0, 8(a2); jr t0")
	for _, c := range []struct {
		args   []string
		banner string
	}{
		{[]string{"run", elf}, ""},
		{[]string{"--quiet", "--program", elf}, ""},
		{[]string{"--quiet", "--kernel", elf}, ""},
		{[]string{"--quiet", "--bios", "none", "--kernel", elf}, ""},
		{[]string{"run", "--variant", "RV32I", "--bios", raw}, ""},
		{[]string{"run", "--bios", firmware, "--kernel", raw}, "F"},
		{[]string{"run", "--bios", firmware, raw}, "F"},
		{[]string{"run", "--bios", firmware, guest(t, ".org 0x80400000;"+uartEcho)}, "F"},
	} {
		r := rvsimIn(t, environment{stdin: strings.NewReader("one\ntwo.three")}, slices.Insert(c.args, 1, "--board", "virt")...)
		assert.Equal(t, result{status: 7, stdout: c.banner + ">one\ntwo."}, r, c.args)
	}
}

func TestDumpDTBDoesNotSimulate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "virt.dtb")
	assert.Equal(t, result{}, rvsim(t, "run", "--board", "virt", "--append", "-s quiet", "--dumpdtb", path, guest(t, uartEcho)))
	tree := testenv.ReadFile(t, path)
	assert.True(t, strings.HasPrefix(tree, "\xd0\x0d\xfe\xed"))
	assert.Contains(t, tree, "-s quiet\x00")
	assert.Contains(t, tree, "rv32imafdc")
}

func TestBoardFlagsAreChecked(t *testing.T) {
	image := writeFile(t, "image.bin", "code")
	assertRefused(t, rvsim(t, "--board", "sifive"), "the only board is virt")
	assertRefused(t, rvsim(t, "--kernel", image), "add --board virt")
	assertRefused(t, rvsim(t, "--board", "virt"), "nothing to boot")
	assertRefused(t, rvsim(t, "--board", "virt", "--bios", image, "--memory", "256"), "256 bytes", "256M")
	assertRefused(t, rvsim(t, "run", "--board", "virt", testenv.Testdata(t, "hello.rv32.elf")), "link it at 0x80000000")
	for _, output := range []string{"--dumpdtb", "--logfile"} {
		assertRefused(t, rvsim(t, "--board", "virt", "--bios", image, output, image), "would overwrite")
	}
	assert.Equal(t, "code", testenv.ReadFile(t, image))
}
