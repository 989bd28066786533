# These cases break an assumption of compiled code, once that code is hot.

test a load sees the first store to its page through another base
on RV64GC
	li a1, 1<<40; li a2, 300; li a0, 0; li a4, PAGE
	1: ld a3, 0(a1); ld a3, 8(a1); xor a5, a1, a4; xor a5, a5, a4; sd a2, 0(a5); ld a3, 0(a1)
	sub a3, a3, a2; or a0, a0, a3; add a1, a1, a4; addi a2, a2, -1; bnez a2, 1b    => a0=0

test a load sees the first store to its frame through another page
paged
	paging; map 0, 0x300000000, RW; map 1, 0x300000000, RW; li a1, VIRTUAL+PAGE; li a2, 300; supervisor
	1: addi a2, a2, -1; lw a3, 0(s1); lw a3, 4(s1); bnez a2, 2f; sw s0, 0(a1); 2: lw a3, 0(s1); bnez a2, 1b    => a3=DATA-(1<<32)

test a call may skip or abandon its return
	li a2, 300; li a0, 0
	1: jal outer; addi a0, a0, 1; 2: addi a2, a2, -1; bnez a2, 1b    => a0=298
	aside
	outer: mv a1, ra; jal inner; addi a3, a2, -2; bnez a3, 3f; addi a1, a1, 4; 3: mv ra, a1; ret
	inner: addi a3, a2, -1; bnez a3, 3f; j 2b; 3: ret

test a return goes to code that its callee has rewritten
	li a2, 300; li a0, 0; la a1, 2f; la a4, callee; li a3, 1<<4|5; sh a3, 2(a1)
	1: jalr a4; 2: addi a0, a0, 1; addi a2, a2, -1; bnez a2, 1b    => a0=299+2
	aside
	callee: addi a3, a2, -1; bnez a3, 3f; li a3, 2<<4|5; sh a3, 2(a1); 3: ret

test a return goes to a page that its callee has remapped
paged
	paging; map 0, CODE, RX; li a2, 300; li a0, 0; la a4, callee; supervisor; jalr a5, 0(s1)    => a0=299+2
	aside
	callee: addi a3, a2, -1; bnez a3, 3f; map 0, CODE+PAGE, RX; sfence.vma s1; 3: ret
	.org CODE;      1: jalr a4; addi a0, a0, 1; addi a2, a2, -1; bnez a2, 1b; jr a5
	.org CODE+PAGE; 1: jalr a4; addi a0, a0, 2; addi a2, a2, -1; bnez a2, 1b; jr a5

test a single loses its box
with mstatus_FS=1
	single fa1, 0x3f800000; fmv.w.x fa0, zero; li a2, 300; li a3, 1
	1: fadd.s fa0, fa0, fa1; addi a2, a2, -1; bne a2, a3, 2f; fcvt.d.s fa1, fa1; 2: bnez a2, 1b    => fa0=NAN_S

test a load follows the walk that a store has made without a fence
paged
	paging; map 0, DATA, V|R|A; map 1, DATA+PAGE, RW; poke DATA, 1; li a1, LEAF; li a2, 300; supervisor; lw a0, 0(s1); li a5, 2
	li a6, DATA>>2 | V|R|A; li a7, (DATA>>2 | V|R|A) ^ ((DATA+PAGE)>>2 | RW)
	1: addi a2, a2, -1; seqz a4, a2; mul a4, a4, a7; xor a4, a4, a6; sx a4, 0(a1)    # The last iteration changes the entry,
	snez a4, a2; slli a4, a4, 12; add a4, a4, s1                                     # and stores to its page.
	lw a0, 0(s1); sw a5, 0(a4); lw a3, 0(s1); bnez a2, 1b    => a0=1, a3=2
