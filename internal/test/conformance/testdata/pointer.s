# Accesses through a copy of a pointer, which may share the checks of the original.

test a copy stays on its page when the original moves to another
paged
	paging; map 0, DATA, RW; map 1, DATA+PAGE, RW; poke DATA, 1; poke DATA+PAGE, 2
	li a2, 300; li a4, PAGE; li a5, 0; supervisor
	1: mv a1, s1; lw a3, 0(a1); lw a6, 4(a1); addi a7, a1, 8
	add a1, a1, a4; lw a3, 0(a1); lw a6, 4(a1)
	lw a0, -8(a7); add a5, a5, a0; addi a2, a2, -1; bnez a2, 1b    => a3=2, a5=300

test a copy that has wrapped below zero reaches back above it
on RV32GC
	li a1, 16; li a3, 7; sw a3, 4(a1); li a2, 300; li a5, 0
	sw a1, 0(s0); lw a1, 0(s0)    # This keeps the base from being a known constant.
	1: lw a3, 4(a1); addi a4, a1, -32; lw a0, 36(a4); add a5, a5, a0; addi a2, a2, -1; bnez a2, 1b    => a5=300*7

test a copy that has wrapped past the last address reaches back below it
on RV32GC
	li a1, -16; li a3, 7; sw a3, 4(a1); li a2, 300; li a5, 0
	sw a1, 0(s0); lw a1, 0(s0)
	1: lw a3, 4(a1); addi a4, a1, 32; lw a0, -28(a4); add a5, a5, a0; addi a2, a2, -1; bnez a2, 1b    => a5=300*7
