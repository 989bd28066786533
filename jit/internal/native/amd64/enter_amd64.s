#include "textflag.h"

// The frame makes the assembler save BP. Go's ABI wrapper restores R14 and X15,
// and no other register survives a call.
TEXT ·enter(SB), NOSPLIT, $8-16
	MOVQ flat+0(FP), R14
	MOVQ stub+8(FP), AX
	CALL AX
	RET
