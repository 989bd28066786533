package main

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/host/terminal"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

const boardName = "virt"

func boardGroup(s *session) group {
	var board sim.VirtBoard
	var treePath string
	var keyboard *terminal.Terminal
	return group{
		name: "board",
		flags: []flag{
			{name: "board", arg: "name", listed: inRunHelp, set: s.chooseBoard(&board), complete: completeFrom(boardName), help: "Use the board 'virt', which has QEMU's timer, interrupt controller and UART"},
			{name: "bios", arg: "file", set: setString(&board.BIOS), help: "Start the board in this firmware, an ELF file or a raw image; or give none"},
			{name: "kernel", arg: "file", set: setString(&board.Kernel), help: "Load the stage after the firmware, an ELF file or a raw image"},
			{name: "initrd", arg: "file", set: setString(&board.Initrd), help: "Load an initial RAM disk"},
			{name: "append", arg: "text", set: setString(&board.CommandLine), help: "Set the kernel's command line"},
			{name: "memory", arg: "size", set: setParsed(&board.Memory, usertext.Size), help: "Set the size of the board's RAM (default 128M)"},
			{name: "dumpdtb", arg: "file", set: setString(&treePath), help: "Write the board's device tree to a file, instead of simulating"},
		},
		configure: func() error {
			if s.config.Board == nil {
				if board != (sim.VirtBoard{}) || treePath != "" {
					return errors.New("--bios, --kernel, --initrd, --append, --memory and --dumpdtb need a board; add --board virt")
				}
				return nil
			}
			if board.BIOS == noFirmware {
				board.BIOS = ""
			}
			s.noSimulation = s.noSimulation || treePath != ""
			keyboard = s.findKeyboard()
			return s.chooseImages(&board)
		},
		attach: func() error { return s.dumpTree(outputFile{"dumpdtb", treePath}) },
		start: func() error {
			if keyboard != nil {
				s.driveWith(keyboard)
			}
			return nil
		},
	}
}

func (s *session) chooseBoard(board *sim.VirtBoard) func(string) error {
	return func(name string) error {
		if !strings.EqualFold(name, boardName) {
			return badValue{errors.New("the only board is " + boardName)}
		}
		s.config.Board = board
		return nil
	}
}

// chooseImages decides what the board boots. Without --kernel, the program becomes
// the kernel, so that any firmware runs before it.
func (s *session) chooseImages(board *sim.VirtBoard) error {
	for i, p := range slices.Backward(s.programs) {
		if board.Kernel == "" && p.kind == withEntry {
			board.Kernel = p.path
			s.programs = slices.Delete(s.programs, i, i+1)
			break
		}
	}
	s.programs = append(symbolsOf(board.BIOS, board.Kernel), s.programs...)
	s.programOptional = s.programOptional || board.BIOS != "" || board.Kernel != ""
	if !s.programOptional && !slices.ContainsFunc(s.programs, program.hasCode) && !s.noSimulation && len(s.queries) == 0 {
		return errors.New("the board has nothing to boot; name firmware with --bios, or a program with --kernel")
	}
	return nil
}

// symbolsOf returns the images whose symbols the profiler and the debugger can use:
// the ELF files that run where they were linked. It skips an unreadable image, which
// the board itself reports.
func symbolsOf(images ...string) (programs []program) {
	for _, path := range images {
		if file, err := elfload.Open(path); err == nil && !file.Movable {
			programs = append(programs, program{path: path, kind: symbolsOnly, file: file})
		}
	}
	return programs
}

func (s *session) dumpTree(file outputFile) error {
	if err := s.checkOutputs(file); err != nil {
		return err
	}
	return file.save(func(w io.Writer) error {
		_, err := w.Write(s.machine.DeviceTree())
		return err
	})
}

// findKeyboard connects the guest's input to the terminal, if standard input is one,
// and returns the terminal. A background job gets no input, and the result is then
// nil.
func (s *session) findKeyboard() *terminal.Terminal {
	keyboard := terminal.Open(s.config.Stdin)
	switch {
	case keyboard == nil:
	case keyboard.InForeground():
		s.config.Stdin = keyboard
		return keyboard
	default:
		s.config.Stdin = nil
	}
	return nil
}

// driveWith gives the guest the terminal for as long as it runs.
func (s *session) driveWith(keyboard *terminal.Terminal) {
	drive := s.drive
	s.drive = func() sim.Stop {
		restore, err := keyboard.Take(s.cancel)
		if err != nil {
			return sim.Stop{Reason: sim.Failed, Err: err}
		}
		defer restore()
		// A run that is stuck after a signal never returns, so the signal restores the
		// terminal too.
		defer context.AfterFunc(s.ctx, restore)()
		s.log.printf(trace.Info, "BOARD_KEYS", "%s", terminal.Help)
		return drive()
	}
}
