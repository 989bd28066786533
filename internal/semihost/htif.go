package semihost

import (
	"fmt"
	"io"
	"math"
)

// htif is the host-target interface of Spike and riscv-tests. The guest stores
// a 64-bit command to tohost: a device in the top byte, an operation in the
// next, and a payload. The host clears tohost and may answer in fromhost.
//
// RV32 stores a command in two halves, in either order, and many programs store
// only the low half. So a command is complete once both halves are stored, or
// shortly after one is. Acting on the low half at once would take half of a
// console write for an exit.
type htif struct {
	h                *Host
	physical         memory
	tohost, fromhost uint64
	hasFromhost      bool

	stored   uint8 // a bit for each byte of the command under way
	setAlarm func(cycles uint64)

	// The answers that the guest is owed.
	syscallDone bool
	reads       uint64
	setPoll     func(instructions uint64)
}

const (
	htifPatience = 64 // cycles to wait for a command's other half

	htifPayloadBits = 48
	htifSyscall     = 0x0000 // or exit, if the payload is odd
	htifGetchar     = 0x0100
	htifPutchar     = 0x0101

	// System calls that only HTIF has.
	sysPread       = 67
	sysPwrite      = 68
	sysGetmainvars = 2011
)

// attachHTIF returns nil if the program has no tohost.
func attachHTIF(h *Host) *htif {
	tohost, ok := h.m.Symbol("tohost")
	if !ok {
		return nil
	}
	t := &htif{h: h, physical: memory{h.m.ReadPhysical, h.m.WritePhysical, h.m.XLEN()}, tohost: tohost}
	t.fromhost, t.hasFromhost = h.m.Symbol("fromhost")
	t.setAlarm = h.m.Alarm(func() { t.settle() })
	t.setPoll = h.m.CountAlarm(t.answer)
	h.m.OnStore(tohost, 8, t.store)
	return t
}

func (t *htif) reset() { t.stored, t.syscallDone, t.reads = 0, false, 0 }

func (t *htif) store(pa uint64, size int, _ uint64) {
	if t.word(t.tohost) == 0 {
		t.stored = 0
		return
	}
	var mask uint8
	for i := range uint64(size) {
		mask |= 1 << (pa + i - t.tohost) // 0 for a byte outside tohost
	}
	repeated := t.stored&mask != 0
	t.stored |= mask
	if t.stored == math.MaxUint8 || repeated {
		t.settle()
	} else {
		t.setAlarm(htifPatience)
	}
}

func (t *htif) word(addr uint64) uint64 {
	word, err := t.physical.readInts(addr, 8, 1)
	if err != nil {
		return 0
	}
	return word[0]
}

// settle carries out the command under way, if there is one, and reports whether
// the run goes on.
func (t *htif) settle() (running bool) {
	if t.stored == 0 {
		return true
	}
	command := t.word(t.tohost)
	if command == 0 { // withdrawn, perhaps by a debugger
		t.stored = 0
		return true
	}
	done := t.h.serve(func() (int64, error) { return 0, t.execute(command) }, func(int64, errno) {
		running = true
		_ = t.physical.writeInts(t.tohost, 8, 0) // a failure cannot be reported to the guest
		t.answer()
	})
	if done {
		t.stored = 0
	} else {
		t.setAlarm(0)
	}
	return running
}

func (t *htif) execute(command uint64) error {
	payload := command & (1<<htifPayloadBits - 1)
	switch request := command >> htifPayloadBits; {
	case request == htifSyscall && payload&1 != 0:
		return exit(payload >> 1)
	case request == htifSyscall:
		err := t.syscall(payload)
		t.syscallDone = t.syscallDone || err == nil
		return err
	case request == htifPutchar:
		_, err := t.h.console.stdout.Write([]byte{byte(payload)})
		return err
	case request == htifGetchar:
		return t.postRead()
	}
	t.h.warnOnce("HOST_HTIF", "HTIF command %#016x names no known device and operation; it is ignored", command)
	return nil
}

// syscall serves a block of eight 64-bit words: the number, which the result
// replaces, and the arguments.
func (t *htif) syscall(addr uint64) error {
	block, err := t.physical.readInts(addr, 8, 8)
	if err != nil { // the guest would wait for ever
		return fatalError{fmt.Errorf("HTIF system call at %#x, which is not in memory; store a physical address to tohost", addr)}
	}
	result, err := t.systemCall(block[0])(t.h, &arguments{mem: t.physical, values: block[1:], countedPaths: true})
	if endsRun(err) {
		return err
	}
	return t.physical.writeInts(addr, 8, systemResult(result, errnoOf(err)))
}

func (t *htif) systemCall(number uint64) handler {
	switch number {
	case sysPread:
		return positioned(func(b buffer, f hostFile, offset int64) (int64, error) {
			return t.h.copyIn(b, io.NewSectionReader(f, offset, maxTransfer))
		})
	case sysPwrite:
		return positioned(func(b buffer, f hostFile, offset int64) (int64, error) {
			return t.h.copyOut(b, io.NewOffsetWriter(f, offset))
		})
	case sysGetmainvars:
		return (*Host).getmainvars
	}
	if call := systemCall(number); call != nil {
		return call
	}
	return func(h *Host, _ *arguments) (int64, error) {
		h.warnOnce("HOST_HTIF", "HTIF system call %d is not served; it fails with ENOSYS", number)
		return 0, eNOSYS
	}
}

// positioned takes the arguments of pread and pwrite.
func positioned(move func(b buffer, f hostFile, offset int64) (int64, error)) handler {
	return func(h *Host, a *arguments) (int64, error) {
		f, err := h.files.get(a.int())
		if err != nil {
			return 0, err
		}
		b, offset := a.buffer(), a.long()
		seekable, ok := f.(hostFile)
		switch {
		case !ok:
			return 0, eSPIPE
		case offset < 0:
			return 0, eINVAL
		}
		return move(b, seekable, offset)
	}
}

// getmainvars fills a buffer with argc, argv and envp, in 64-bit words.
func (h *Host) getmainvars(a *arguments) (int64, error) {
	b := a.buffer()
	image := h.argumentImage(b.addr, 8)
	if uint64(len(image)) > b.size {
		return 0, eNOMEM
	}
	return 0, a.mem.write(b.addr, image)
}
