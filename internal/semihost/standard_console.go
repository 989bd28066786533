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
	const suspicious = 100
	c, err := h.console.stdin.next()
	if c < 0 && err == nil {
		if h.readsPastEnd++; h.readsPastEnd == suspicious {
			h.warnOnce("HOST_EOF", "The program keeps reading past the end of its input, which SYS_READC cannot report; if it uses picolibc, do not strip it")
		}
	}
	return c, err
}

// interceptPicolibc lets picolibc see the end of its input. Its console reader
// cuts the result of SYS_READC to a byte, so getchar would never return EOF.
func (h *Host) interceptPicolibc() {
	const deviceError, deviceEOF = -1, -2 // _FDEV_ERR and _FDEV_EOF
	addr, ok := h.m.Symbol("sys_semihost_getc")
	if !ok {
		return
	}
	h.m.Intercept(addr, func() {
		h.serve(h.console.stdin.next, func(c int64, failure errno) {
			if failure != 0 {
				c = deviceError
			} else if c < 0 {
				c = deviceEOF
			}
			h.m.SetX(a0, uint64(c))
		})
	})
}
