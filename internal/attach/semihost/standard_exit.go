package semihost

import "fmt"

// These are the reasons that an exit call may give, which the standard names ADP_Stopped_*.
const (
	firstHardwareReason, lastHardwareReason = 0x20000, 0x20007
	firstSoftwareReason, lastSoftwareReason = 0x20020, 0x20029

	applicationExit = 0x20026
)

func isExitReason(n uint64) bool {
	return n >= firstHardwareReason && n <= lastHardwareReason || n >= firstSoftwareReason && n <= lastSoftwareReason
}

// exitWithReason is SYS_EXIT on RV32, whose argument is the reason itself.
func (h *Host) exitWithReason(a *arguments) (int64, error) { return 0, h.exitFor(a.word(), 0) }

// exitWithBlock takes the address of a block that holds a reason and an exit code. A bad
// block ends the run with an error, since the caller does not expect the call to return.
func (h *Host) exitWithBlock(a *arguments) (int64, error) {
	addr := a.word()
	block, err := a.mem.readInts(addr, a.mem.wordSize(), 2)
	var cause string
	switch {
	case err == nil && isExitReason(block[0]):
		return 0, h.exitFor(block[0], int(int32(block[1])))
	case isExitReason(addr):
		cause = "it is a reason, which only SYS_EXIT on RV32 takes"
	case err != nil:
		cause = "it is not in memory"
	default:
		cause = fmt.Sprintf("its first word, %#x, is no reason", block[0])
	}
	return 0, fatalError{fmt.Errorf("the argument of the semihosting exit call at pc %#x, %#x, is no valid block: %s; a1 must point to two words, %#x and the exit code",
		h.m.PC(), addr, cause, applicationExit)}
}

func (h *Host) exitFor(reason uint64, code int) exit {
	if reason == applicationExit {
		return exit(code)
	}
	what := "reports a failure"
	if !isExitReason(reason) {
		what = "is no valid reason"
	}
	h.warnOnce("HOST_EXIT", "The semihosting exit call at pc %#x gave %#x, which %s, so the exit code is 1; a normal exit gives %#x",
		h.m.PC(), reason, what, applicationExit)
	return 1
}
