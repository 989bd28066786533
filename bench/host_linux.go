package main

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"syscall"
)

// resetPeakMemory makes this process's peak resident set as small as it can, because a child
// starts out with its parent's. It returns the size above which a child's peak is the child's own.
func resetPeakMemory() uint64 {
	const slack = 1 << 20 // This process may grow this much before the child starts.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // A failure only raises the returned size.
	var kib uint64
	_, _ = fmt.Sscan(procField("/proc/self/status", "VmHWM"), &kib)
	return kib<<10 + slack
}

func peakMemory(state *os.ProcessState) uint64 {
	return uint64(state.SysUsage().(*syscall.Rusage).Maxrss) << 10
}

func processorName() string { return procField("/proc/cpuinfo", "model name") }

// procField returns the value on the first line of the form "name: value", or "".
func procField(path, name string) string {
	data, _ := os.ReadFile(path)
	for line := range strings.Lines(string(data)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
