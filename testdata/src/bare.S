/* Entry and exit of the programs that own the whole machine. main runs in supervisor mode under
   PMP. The result is the exit status alone. */
	.file "bare.S"
#define PMP_TOR_RX 0x0d
#define PMP_TOR_RW 0x0b
#define MSTATUS_MPP_S (1 << 11)
#define MSTATUS_FS_INITIAL (1 << 13)
#define CAUSE_USER_ECALL 8
#define CAUSE_SUPERVISOR_ECALL 9
#define VIRT_UART 0x10000000
#define VIRT_POWER 0x100000

	.section .text.start, "ax"
	.globl _start
_start:
	lla t0, machine_trap
	csrw mtvec, t0
	li t0, 1 << CAUSE_USER_ECALL
	csrw medeleg, t0

	/* Entry 1 is the code and entry 2 the data. Nothing else is accessible. */
	lla t0, text_start
	srli t0, t0, 2
	csrw pmpaddr0, t0
	lla t0, text_end
	srli t0, t0, 2
	csrw pmpaddr1, t0
	lla t0, _end
	srli t0, t0, 2
	csrw pmpaddr2, t0
	li t0, PMP_TOR_RW << 16 | PMP_TOR_RX << 8
	csrw pmpcfg0, t0

	li t0, MSTATUS_MPP_S | MSTATUS_FS_INITIAL
	csrw mstatus, t0
	lla t0, main
	csrw mepc, t0
	lla ra, finish
	lla sp, stack_top
	li a0, 0
	mret

	.globl finish
finish:
	ecall

	.globl print
print:
	ret

	.balign 4
machine_trap:
	csrr t0, mcause
	li t1, CAUSE_SUPERVISOR_ECALL
	beq t0, t1, 1f
	addi a0, t0, 100 /* any other trap is a failure that names its cause */
1:	slli t0, a0, 1
	ori t0, t0, 1
	lla t1, tohost
	sw t0, 0(t1)
	sw zero, 4(t1)

	/* Spike polls tohost, so wait. A machine without HTIF then gets the status as a
	   digit on the virt board's UART, and is switched off. */
	li t0, 1000000
2:	addi t0, t0, -1
	bnez t0, 2b
	snez t0, a0
	addi t0, t0, '0'
	li t1, VIRT_UART
	sb t0, (t1)
	li t0, 0x5555
	beqz a0, 3f
	li t0, 1 << 16 | 0x3333
3:	li t1, VIRT_POWER
	sw t0, (t1)
4:	j 4b

	.section .htif, "aw"
	.balign 64
	.globl tohost, fromhost
tohost:	.dword 0
	.size tohost, 8
fromhost: .dword 0
	.size fromhost, 8
