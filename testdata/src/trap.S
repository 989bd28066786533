/* run_user(registers): enters user mode with those registers, saves them there at the next trap,
   and returns scause. The pc takes the place of x0. */
	.file "trap.S"
#define WORD (__riscv_xlen / 8)
#if __riscv_xlen == 32
#define LOAD lw
#define STORE sw
#else
#define LOAD ld
#define STORE sd
#endif
#define CALLEE_SAVED 1, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27
#define ALL_BUT_A0 CALLEE_SAVED, 2, 3, 4, 5, 6, 7, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31

	.macro each operation, base, numbers:vararg
	.irp n, \numbers
	\operation x\n, \n * WORD(\base)
	.endr
	.endm

	.text
	.globl run_user
run_user:
	lla t0, kernel_registers
	each STORE, t0, 2, CALLEE_SAVED
	lla t0, user_trap
	csrw stvec, t0
	csrw sscratch, a0
	LOAD t0, 0(a0)
	csrw sepc, t0
	each LOAD, a0, ALL_BUT_A0, 10
	sret

	.balign 4
user_trap:
	csrrw a0, sscratch, a0
	each STORE, a0, ALL_BUT_A0
	csrr t0, sscratch
	STORE t0, 10 * WORD(a0)
	csrr t0, sepc
	STORE t0, 0(a0)
	lla t0, kernel_registers
	each LOAD, t0, 2, CALLEE_SAVED
	csrr a0, scause
	ret

	.bss
	.balign WORD
kernel_registers:
	.zero 32 * WORD
