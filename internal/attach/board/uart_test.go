package board_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/sim"
)

// These are the registers of the 16550's data sheet.
const (
	data = uart + iota
	ier
	iir
	lcr
	mcr
	lsr
	msr
	scr
	fcr = iir
)

func TestDivisorLatchHidesTheTransmitter(t *testing.T) {
	r := newRig(t, sim.Config{})
	assert.Equal(t, []uint64{0, 1, 0x60}, []uint64{r.load("lbu", ier), r.load("lbu", iir), r.load("lbu", lsr)})
	r.store("sb", lcr, 0x83)
	r.store("sb", data, 'x')
	r.store("sb", ier, 0x12)
	assert.Equal(t, []uint64{'x', 0x12}, []uint64{r.load("lbu", data), r.load("lbu", ier)})
	r.store("sb", lcr, 0x03)
	r.store("sb", data, 'y')
	r.store("sb", scr, 0xa5)
	assert.Equal(t, []uint64{0, 0xa5}, []uint64{r.load("lbu", ier), r.load("lbu", scr)})
	assert.Equal(t, "y", r.out.String())
}

func TestLoopbackAndInterruptPriority(t *testing.T) {
	r := newRig(t, sim.Config{})
	r.store("sb", fcr, 1)
	r.store("sb", mcr, 0x1a)
	assert.EqualValues(t, 0x90, r.load("lbu", msr), "OUT2 and RTS come back as DCD and CTS")
	r.store("sb", ier, 3)
	r.store("sb", data, 'z')
	assert.EqualValues(t, 1<<10, r.load("lw", pending))
	assert.EqualValues(t, 0xc4, r.load("lbu", iir))
	assert.EqualValues(t, 0x61, r.load("lbu", lsr))
	assert.EqualValues(t, 'z', r.load("lbu", data))
	assert.EqualValues(t, 0xc2, r.load("lbu", iir))
	assert.EqualValues(t, 0xc1, r.load("lbu", iir), "reading IIR acknowledges the transmitter")
	assert.EqualValues(t, 1<<10, r.load("lw", pending), "only a claim ends the request")
	assert.Empty(t, r.out.String())
}

// loop sends text to the UART's own receiver.
func (r *rig) loop(text string) {
	r.store("sb", mcr, 0x10)
	for _, b := range []byte(text) {
		r.store("sb", data, uint64(b))
	}
}

func TestFIFOBelowItsTriggerLevelTimesOut(t *testing.T) {
	for control, level := range map[uint64]int{0x41: 4, 0x81: 8, 0xc1: 14} {
		r := newRig(t, sim.Config{})
		r.store("sb", fcr, control)
		r.store("sb", ier, 1)
		r.loop(strings.Repeat("x", level))
		assert.EqualValues(t, 0xc4, r.load("lbu", iir))
		r.load("lbu", data)
		assert.EqualValues(t, 0xcc, r.load("lbu", iir))
	}
}

func TestLoopbackOverruns(t *testing.T) {
	for control, kept := range map[uint64]string{0: "q", 1: "abcdefghijklmnop"} {
		r := newRig(t, sim.Config{})
		r.store("sb", fcr, control)
		r.store("sb", ier, 5)
		r.loop("abcdefghijklmnopq")
		assert.EqualValues(t, 6, r.load("lbu", iir)&0xf)
		assert.EqualValues(t, 0x63, r.load("lbu", lsr))
		assert.EqualValues(t, 4, r.load("lbu", iir)&0xf, "reading LSR acknowledges the overrun")
		for _, want := range []byte(kept) {
			assert.EqualValues(t, want, r.load("lbu", data))
		}
		assert.EqualValues(t, 0x60, r.load("lbu", lsr))
	}
}

func TestWhichWritesToFCRClearTheReceiver(t *testing.T) {
	for _, c := range []struct{ before, after, status uint64 }{
		{1, 1, 0x61}, {1, 3, 0x60}, {1, 0, 0x60}, {0, 1, 0x60}, {0, 2, 0x60}, {0, 0, 0x61},
	} {
		r := newRig(t, sim.Config{})
		r.store("sb", fcr, c.before)
		r.loop("x")
		r.store("sb", fcr, c.after)
		assert.Equal(t, c.status, r.load("lbu", lsr), c)
	}
}

// echo returns a guest that repeats its input up to a full stop. Like a real
// driver, it first throws away whatever it finds in the receiver.
func echo(wait string) string {
	return fmt.Sprintf(`
		li s0, %d; li s1, %d
		li t0, 7; sb t0, 2(s0); lbu t0, 5(s0); lbu t0, 0(s0)
		li t0, 1; sb t0, 1(s0); li t1, %d; sw t0, 0(t1)
		li t0, 1<<10; li t1, %d; sw t0, 0(t1)
		li t0, 1<<11; csrw mie, t0
	next:	%s
		lbu a0, 0(s0); sb a0, 0(s0); sw s2, 0(s1)
		li t0, 46; bne a0, t0, next`, uart, claim(0), priority(10), enable(0), wait) + powerOff
}

const (
	byPolling   = "lbu t0, 5(s0); andi t0, t0, 1; beqz t0, next"
	byInterrupt = "csrr t0, mip; beqz t0, next; lw s2, 0(s1)"
	bySleeping  = "wfi; lw s2, 0(s1)"
)

func TestInputArrivesWholeAndRepeats(t *testing.T) {
	text := strings.Repeat("a line that is longer than the FIFO\r\n\x00\xff\n", 3) + "."
	for _, wait := range []string{byPolling, byInterrupt, bySleeping} {
		counts := map[uint64]bool{}
		for _, engine := range engines {
			r := boot(t, 32, sim.Config{Engine: engine, Stdin: strings.NewReader(text)}, echo(wait))
			r.requireExit(0)
			assert.Equal(t, text, r.out.String())
			counts[r.Instructions()] = true
		}
		assert.Len(t, counts, 1, wait)

		r := boot(t, 64, sim.Config{Stdin: iotest.HalfReader(strings.NewReader(text))}, echo(wait))
		r.requireExit(0)
		assert.Equal(t, text, r.out.String())
	}
}

// The clock of synctest moves only while every goroutine is blocked, so this
// would never end if the machine spun.
func TestSleepingGuestBlocksUntilInput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, keys := io.Pipe()
		r := boot(t, 64, sim.Config{Stdin: in}, echo(bySleeping))
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		require.Equal(t, sim.Cancelled, r.Run(ctx, sim.NoLimit).Reason)

		time.AfterFunc(time.Minute, func() {
			fmt.Fprint(keys, "k")
			keys.Close()
		})
		require.Equal(t, sim.Asleep, r.run().Reason, "no more input can come")
		assert.Equal(t, "k", r.out.String())
		assert.Less(t, r.Instructions(), uint64(100))
		assert.InDelta(t, 60e6, r.Microseconds(), 1e3)
	})
}

func TestSilentInputChangesNoCount(t *testing.T) {
	source := strings.Replace(echo(bySleeping), "next:", fmt.Sprintf(`
		li t0, 1<<7; csrs mie, t0; li s3, 20; li s4, %d; li s5, %d
	1:	ld t0, 0(s4); addi t0, t0, 1000; sd t0, 0(s5); wfi; addi s3, s3, -1; bnez s3, 1b`+powerOff+"next:", mtime, mtimecmp), 1)
	silent, keys := io.Pipe()
	defer keys.Close()
	ends := map[[2]uint64]bool{}
	for _, in := range []io.Reader{nil, silent, iotest.HalfReader(strings.NewReader(""))} {
		r := boot(t, 64, sim.Config{Stdin: in}, source)
		r.requireExit(0)
		ends[[2]uint64{r.Instructions(), r.Cycles()}] = true
	}
	assert.Len(t, ends, 1)
}

func TestStreamErrorsEndTheRun(t *testing.T) {
	broken := errors.New("broken")
	stop := boot(t, 64, sim.Config{Stdin: iotest.ErrReader(broken)}, echo(bySleeping)).run()
	assert.ErrorIs(t, stop.Err, broken)

	reader, out := io.Pipe()
	reader.CloseWithError(broken)
	stop = boot(t, 64, sim.Config{Stdin: strings.NewReader("x"), Stdout: out}, echo(byPolling)).run()
	assert.ErrorIs(t, stop.Err, broken)
}
