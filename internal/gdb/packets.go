package gdb

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/internal/gdb/wire"
	"github.com/rvsim-project/rvsim/sim"
)

// These are the fixed replies. GDB gives error numbers no meaning, so the errors
// use those of errno.
const (
	replyOK      = "OK"
	unsupported  = ""
	errRefused   = "E01"
	errAddress   = "E0e"
	errMalformed = "E16"

	// noReply is never sent. It means that the packet has no reply, or gets it later.
	noReply = "\x00"
)

// The hart is the only thread.
const (
	threadID     = "1"
	firstThreads = "qfThreadInfo"
	endOfList    = "l"
)

// answer carries out a packet while the hart is stopped, and returns the reply.
func (s *Server) answer(packet string) string {
	if packet == "" {
		return unsupported
	}
	switch letter, arguments := packet[0], packet[1:]; letter {
	case '?':
		return s.stopReply()
	case '!':
		s.client.extended = true
		return replyOK
	case 'H', 'T':
		return replyOK
	case 'g':
		return s.readRegisters()
	case 'G':
		return s.writeRegisters(arguments)
	case 'p':
		return s.readRegister(arguments)
	case 'P':
		return s.writeRegister(arguments)
	case 'm':
		return s.readMemory(arguments)
	case 'M', 'X':
		return s.writeMemory(arguments, letter == 'X')
	case 'Z', 'z':
		return s.setPoint(arguments, letter == 'Z')
	case 'c', 'C', 's', 'S':
		return s.resumeAction(packet)
	case 'D':
		s.detach()
		return noReply
	case 'k':
		s.kill()
		return terminated(sigKill) // GDB expects no reply, but LLDB waits for one.
	}
	return s.answerNamed(packet)
}

// answerNamed handles the packets that begin with a word.
func (s *Server) answerNamed(packet string) string {
	name, arguments := packet, ""
	if i := strings.IndexAny(packet, ":;,"); i >= 0 {
		name, arguments = packet[:i], packet[i+1:]
	}
	switch name {
	case "qSupported":
		s.client.features = strings.Split(arguments, ";")
		return fmt.Sprintf("PacketSize=%x;qXfer:features:read+;swbreak+;hwbreak+;vContSupported+;%s+", wire.MaxPacket, wire.StopAcks)
	case wire.StopAcks, "qSymbol":
		return replyOK
	case "qXfer":
		return s.transfer(arguments)
	case "qAttached":
		if s.launched {
			return "0" // GDB then kills the program as it quits, instead of detaching.
		}
		return "1"
	case "qC":
		return "QC" + threadID
	case firstThreads:
		return "m" + threadID
	case "qsThreadInfo":
		return endOfList
	case "qRcmd":
		return s.monitor(arguments)
	case "vCont?":
		return "vCont;c;C;s;S"
	case "vCont":
		// With one thread, the first action is the one that applies.
		action, _, _ := strings.Cut(arguments, ";")
		action, _, _ = strings.Cut(action, ":")
		return s.resumeAction(action)
	case "vKill":
		s.kill()
		return replyOK
	}
	return unsupported
}

// resumeAction resumes the hart. The action is "c[addr]", "s[addr]", "Csig[;addr]"
// or "Ssig[;addr]". The signal is ignored, as a hart has no use for it.
func (s *Server) resumeAction(action string) string {
	if action == "" || !strings.ContainsAny(action[:1], "cCsS") {
		return errMalformed
	}
	letter, address := action[0], action[1:]
	if letter == 'C' || letter == 'S' {
		var sig string
		sig, address, _ = strings.Cut(address, ";")
		if _, valid := parseNumbers(sig, 1); !valid {
			return errMalformed
		}
	}
	if address != "" {
		pc, valid := parseNumbers(address, 1)
		if !valid || pc[0] > s.lastAddress() {
			return errAddress
		}
		s.m.SetPC(pc[0])
		s.fatal = nil
	}
	if letter == 's' || letter == 'S' {
		s.resume(stepping, 1)
	} else {
		s.resume(continuing, sim.NoLimit)
	}
	return noReply
}

// parseNumbers reads exactly count hexadecimal numbers, separated by commas.
func parseNumbers(text string, count int) (numbers []uint64, valid bool) {
	for field := range strings.SplitSeq(text, ",") {
		n, err := strconv.ParseUint(field, 16, 64)
		if err != nil {
			return nil, false
		}
		numbers = append(numbers, n)
	}
	return numbers, len(numbers) == count
}
