/* Entry point of the user-level programs. */
	.file "start.S"
	.section .text.start, "ax"
	.globl _start
	.type _start, @function
_start:
	.cfi_startproc
	.cfi_undefined ra
	.option push
	.option norelax
	la gp, __global_pointer$
	.option pop

	/* Linux leaves argc and argv on the stack. On a bare machine argc reads as 0,
	   and the simulator supplies any arguments when main is reached. */
	lw a0, 0(sp)
	addi a1, sp, __riscv_xlen / 8
#ifdef __riscv_flen
	/* A bare machine may start with its floating-point unit off. */
	bnez a0, 1f
	li t0, 1 << 13 /* mstatus.FS = Initial */
	csrs mstatus, t0
1:
#endif
	la sp, stack_top
	call main
	li a7, 93 /* exit */
	ecall
	.cfi_endproc
	.size _start, . - _start
