package semihost

// IsOutput reports whether a standard operation only writes, and so tells the guest
// nothing of the outside world. Those are SYS_WRITEC, SYS_WRITE0 and SYS_WRITE.
func IsOutput(operation uint64) bool { return operation >= 0x03 && operation <= 0x05 }
