//go:build !linux

package main

import "os"

// Memory and the processor's name are reported on Linux only.

func resetPeakMemory() uint64            { return 0 }
func peakMemory(*os.ProcessState) uint64 { return 0 }
func processorName() string              { return "" }
