package semihost

import (
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/internal/attach/htif"
)

// htifPort is the host-target interface of Spike and riscv-tests. The guest stores
// a command to tohost. The host clears tohost and may answer in fromhost.
type htifPort struct {
	h                *Host
	physical         memory
	tohost, fromhost uint64
	hasFromhost      bool

	stored   htif.Stored
	setAlarm func(cycles uint64)

	// syscallDone means that the guest has yet to be told that its system call is done.
	syscallDone bool
	// reads counts the console reads that await an answer.
	reads uint64
	// setPoll schedules the next attempt to answer.
	setPoll func(instructions uint64)
}

// These are the system calls that only HTIF has.
const (
	sysPread       = 67
	sysPwrite      = 68
	sysGetmainvars = 2011
)

// attachHTIF returns nil if the program has no tohost.
func attachHTIF(h *Host) *htifPort {
	tohost, ok := h.m.Symbol("tohost")
	if !ok {
		return nil
	}
	t := &htifPort{h: h, physical: memory{h.m.ReadPhysical, h.m.WritePhysical, h.m.XLEN()}, tohost: tohost}
	t.fromhost, t.hasFromhost = h.m.Symbol("fromhost")
	t.setAlarm = h.m.Alarm(func() { t.executePending() })
	t.setPoll = h.m.CountAlarm(t.answer)
	h.m.OnStore(tohost, 8, t.store)
	return t
}

func (t *htifPort) reset() { t.stored, t.syscallDone, t.reads = 0, false, 0 }

func (t *htifPort) store(pa uint64, size int, _ uint64) {
	if t.word(t.tohost) == 0 {
		t.stored = 0
		return
	}
	complete := t.stored.Add(pa-t.tohost, size)
	if complete {
		t.executePending()
	} else {
		t.setAlarm(htif.HalfTimeout)
	}
}

func (t *htifPort) word(addr uint64) uint64 {
	word, err := t.physical.readInts(addr, 8, 1)
	if err != nil {
		return 0
	}
	return word[0]
}

// executePending carries out the command that the guest has begun to store, if there is
// one, and reports whether the run goes on.
func (t *htifPort) executePending() (running bool) {
	if t.stored == 0 {
		return true
	}
	command := t.word(t.tohost)
	if command == 0 {
		// The command was withdrawn, perhaps by a debugger.
		t.stored = 0
		return true
	}
	done := t.h.serve(func() (int64, error) { return 0, t.execute(htif.Command(command)) }, func(int64, errno) {
		running = true
		// A failure of this store cannot be reported to the guest.
		_ = t.physical.writeInts(t.tohost, 8, 0)
		t.answer()
	})
	if done {
		t.stored = 0
	} else {
		t.setAlarm(0)
	}
	return running
}

func (t *htifPort) execute(command htif.Command) error {
	if code, exits := command.ExitCode(); exits {
		return exit(code)
	}
	switch payload := command.Payload(); command.Request() {
	case htif.Syscall:
		err := t.syscall(payload)
		t.syscallDone = t.syscallDone || err == nil
		return err
	case htif.Putchar:
		_, err := t.h.console.stdout.Write([]byte{byte(payload)})
		return err
	case htif.Getchar:
		return t.postRead()
	}
	t.h.warnOnce("HOST_HTIF", "HTIF command %#016x names no known device and operation; it is ignored", command)
	return nil
}

// syscall serves a block of eight 64-bit words: the number, which the result
// replaces, and the arguments.
func (t *htifPort) syscall(addr uint64) error {
	block, err := t.physical.readInts(addr, 8, 8)
	if err != nil {
		// There is nowhere to put a result, so the guest would wait for ever.
		return fatalError{fmt.Errorf("HTIF system call at %#x, which is not in memory; store a physical address to tohost", addr)}
	}
	result, err := t.systemCall(block[0])(t.h, &arguments{mem: t.physical, values: block[1:], countedPaths: true})
	if endsRun(err) {
		return err
	}
	return t.physical.writeInts(addr, 8, systemResult(result, errnoOf(err)))
}

func (t *htifPort) systemCall(number uint64) handler {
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

// positioned returns a handler that takes the arguments of pread or pwrite, and passes them to move.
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
