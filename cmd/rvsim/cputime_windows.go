package main

import (
	"time"

	"golang.org/x/sys/windows"
)

// cpuTime returns the processor time that this process has used, or zeros if
// the host will not say.
func cpuTime() (user, system time.Duration) {
	var created, exited, inKernel, inUser windows.Filetime
	if windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &inKernel, &inUser) != nil {
		return 0, 0
	}
	duration := func(t windows.Filetime) time.Duration {
		return (time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)) * 100 * time.Nanosecond
	}
	return duration(inUser), duration(inKernel)
}
