package gdb

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/sim"
)

// maxPoints bounds what a debugger can make the simulator hold and search.
const maxPoints = 1 << 16

// breakpointSize is the size of every breakpoint, whatever its instruction's size.
const breakpointSize = 2

// point is a breakpoint or a watchpoint. Neither changes guest memory.
type point struct {
	kind          pointKind
	address, size uint64
}

// pointKind is the type field of a Z packet.
type pointKind uint64

const (
	softwareBreak pointKind = iota
	hardwareBreak
	writeWatch
	readWatch
	accessWatch
)

// pointKinds has each kind's name in a stop reply, and the accesses that it watches.
var pointKinds = [...]struct {
	name     string
	accesses sim.WatchKind
}{
	softwareBreak: {"swbreak", 0},
	hardwareBreak: {"hwbreak", 0},
	writeWatch:    {"watch", sim.WatchStores},
	readWatch:     {"rwatch", sim.WatchLoads},
	accessWatch:   {"awatch", sim.WatchLoads | sim.WatchStores},
}

// setPoint answers Z and z, which must both be harmless to repeat.
func (s *Server) setPoint(arguments string, insert bool) string {
	arguments, _, _ = strings.Cut(arguments, ";")
	fields, valid := parseNumbers(arguments, 3)
	if !valid {
		return errMalformed
	}
	p := point{pointKind(fields[0]), fields[1], fields[2]}
	switch {
	case p.kind > accessWatch:
		return unsupported
	case p.kind <= hardwareBreak:
		p.size = breakpointSize
		if p.address%2 != 0 {
			return errAddress
		}
	}
	if last := s.lastAddress(); p.size == 0 || p.address > last || p.size-1 > last-p.address {
		return errAddress
	}
	points := s.client.points
	switch remove := points[p]; {
	case !insert && remove != nil:
		remove()
		delete(points, p)
	case insert && remove == nil:
		if len(points) == maxPoints {
			return errRefused
		}
		points[p] = s.insertPoint(p)
	}
	return replyOK
}

func (s *Server) insertPoint(p point) (remove func()) {
	if accesses := pointKinds[p.kind].accesses; accesses != 0 {
		return s.m.Watch(p.address, p.size, accesses)
	}
	if name, offset, found := s.m.SymbolAt(p.address); found && offset > 0 && s.m.IsIntercepted(p.address-offset) {
		return s.m.OnReach(p.address-offset, func() { s.breakAtEntry(name) })
	}
	return s.m.OnReach(p.address, func() { s.breakAt(p) })
}

// breakAt pauses the machine at a breakpoint. The stop reply names the kind of
// breakpoint only if the debugger has said that it understands that field.
func (s *Server) breakAt(p point) {
	if name := pointKinds[p.kind].name; slices.Contains(s.client.features, name+"+") {
		s.client.hit.reason = name + ":;"
	}
	s.m.Pause()
}

// breakAtEntry stands in for a breakpoint in the body of a function that the
// simulator performs itself, as with "break _exit". GDB knows of no breakpoint at
// the entry and will not step over it, so breakAtEntry stops only once for each
// call.
func (s *Server) breakAtEntry(function string) {
	if c, number := s.client, s.m.Instructions()+1; c.entryStop != number {
		c.entryStop = number
		c.hit.text = fmt.Sprintf("Stopped at the entry of %q: the simulator performs it, so its body does not run.\n", function)
		s.m.Pause()
	}
}

// catchReturn ends a function call that was made from GDB's prompt. GDB makes the
// function return to a breakpoint on the stack. Paging or PMP may forbid a fetch
// from there, so the fetch fault counts as reaching the breakpoint.
func (s *Server) catchReturn(t hart.Trap) (handled bool) {
	c, p := s.client, point{softwareBreak, s.m.PC(), breakpointSize}
	fetchFault := t.Cause == hart.InstructionPageFault || t.Cause == hart.InstructionAccessFault
	handled = fetchFault && c.callReturn != nil && *c.callReturn == p.address && c.points[p] != nil
	if handled {
		s.breakAt(p)
	}
	return handled
}

func watchReason(stop sim.Stop) string {
	kind := writeWatch
	for pointKinds[kind].accesses != stop.Watched {
		kind++
	}
	return fmt.Sprintf("%s:%x;", pointKinds[kind].name, stop.Address)
}
