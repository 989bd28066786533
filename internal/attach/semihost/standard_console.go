package semihost

func (h *Host) writeCharacter(a *arguments) (int64, error) {
	_, err := h.copyOut(buffer{a.mem, a.word(), 1}, h.console.stdout)
	return 0, err
}

func (h *Host) writeString(a *arguments) (int64, error) {
	addr := a.word()
	n, err := a.mem.strlen(addr, maxTransfer)
	if err == nil {
		_, err = h.copyOut(buffer{a.mem, addr, n}, h.console.stdout)
	}
	return 0, err
}

func (h *Host) readCharacter(*arguments) (int64, error) {
	const readsBeforeWarning = 100
	c, err := h.console.stdin.next()
	if c >= 0 || err != nil {
		return c, err
	}
	if skipped := h.skipTruncation(); skipped {
		return deviceEOF, nil
	}
	h.readsPastEnd++
	if h.readsPastEnd == readsBeforeWarning {
		h.warnOnce("HOST_EOF", "The program keeps reading past the end of its input, which SYS_READC cannot report; if it uses picolibc, do not strip it")
	}
	return c, nil
}
