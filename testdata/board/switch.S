/* The scheduler's entry and its context switch. A context is 32 words: the pc, then x1 to x31. */
	.file "switch.S"
#define WORD (__riscv_xlen / 8)
#if __riscv_xlen == 32
#define LOAD lw
#define STORE sw
#else
#define LOAD ld
#define STORE sd
#endif

	.macro all_but_a0 operation
	.irp n, 1,2,3,4,5,6,7,8,9,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
	\operation x\n, \n * WORD(a0)
	.endr
	.endm

	.section .text.start, "ax"
	.globl _start
_start:
	lla t0, trap
	csrw mtvec, t0
	lla sp, stack_top
	call start
	j resume

	.balign 4
trap:
	csrrw a0, mscratch, a0
	all_but_a0 STORE
	csrr t0, mscratch
	STORE t0, 10 * WORD(a0)
	csrr t0, mepc
	STORE t0, 0(a0)
	lla sp, stack_top
	csrr a1, mcause
	call handle
resume:
	csrw mscratch, a0
	LOAD t0, 0(a0)
	csrw mepc, t0
	all_but_a0 LOAD
	LOAD a0, 10 * WORD(a0)
	mret
