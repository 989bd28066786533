# Code that rewrites itself. 0x00N00513 is "li a0, N". No case has a fence.i
# unless it says so, because stores to code take effect at once.

test a store changes the next instruction
	.balign 4; la a1, 1f; li a2, 0x00100513; sw a2, 0(a1); 1: nop    => a0=1
	li a2, 0x13; sw a2, 0(a1)

test a store and fence.i change the running block
	.balign 4; la a1, 1f; li a2, 0x00100513; sw a2, 0(a1); fence.i; 1: nop    => a0=1
	li a2, 0x13; sw a2, 0(a1)

test a store may overwrite itself
	.balign 4; la a1, 1f; lw a3, 0(a1); li a2, 0x00100513; li a4, 2
	1: sw a2, 0(a1); addi a4, a4, -1; bnez a4, 1b    => a0=1
	sw a3, 0(a1)

test a store changes a linked block
	la a1, callee; li a2, 0x00100513; sw a2, 0(a1); jal caller    => a0=1
	li a2, 0x00200513; sw a2, 0(a1); jal caller                   => a0=2
	aside
	.balign 4; caller: j callee; ebreak
	callee: nop; ret

test every kind of store changes code
with mstatus_FS=1 unaligned=T
	la a1, callee; li a2, 0x00100513; sw a2, 0(a1); jal callee    => a0=1
	li a2, 0x01; sb a2, 3(a1); jal callee                         => a0=0x11
	li a2, 0x0020; sh a2, 2(a1); jal callee                       => a0=2
	li a2, 1<<20; amoadd.w zero, a2, (a1); jal callee             => a0=3
	li a2, 0x00400513; lr.w a3, (a1); sc.w a3, a2, (a1); jal callee    => a0=4
	single fa0, 0x00500513; fsw fa0, 0(a1); jal callee            => a0=5
	double fa0, 0x00600513<<32; fsd fa0, -4(a1); jal callee       => a0=6
	li a2, 0x70051300; sw a2, -1(a1); jal callee                  => a0=7
	aside
	.org CODE; callee: nop; ret

test a store changes the length of an instruction
	la a1, callee; li a2, 0x00100513; sw a2, 0(a1); jal callee    => a0=1
	li a2, 0x050d4511; sw a2, 0(a1); jal callee                   => a0=7    # c.li a0, 4; c.addi a0, 3
	aside
	.balign 4; callee: nop; ret

test a store changes the second half of an instruction across pages
	li a1, CODE+PAGE; li a2, 0x0010; sh a2, 0(a1); jal callee     => a0=1
	li a2, 0x0020; sh a2, 0(a1); jal callee                       => a0=2
	aside
	.org CODE+PAGE-2; callee: li a0, 0; ret

test a store changes a jump
	la a1, callee; li a2, 0x0040006f; sw a2, 0(a1); jal callee    => a0=1
	li a2, 0x00c0006f; sw a2, 0(a1); jal callee                   => a0=2
	aside
	.balign 4; callee: nop; li a0, 1; ret; li a0, 2; ret

test a store repairs an illegal instruction
	la a1, callee; sw zero, 0(a1); jal callee                     => cause=2, epc=callee
	li a2, 0x00100513; sw a2, 0(a1); jal callee                   => a0=1
	aside
	.balign 4; callee: nop; ret

test code in memory that was data
	li a2, 0x00100513; sw a2, 0(s0); li a3, 0x8067; sw a3, 4(s0); jalr s0    => a0=1
	li a2, 0x00200513; sw a2, 0(s0); jalr s0                                 => a0=2

test data beside code
	la a1, word; sw zero, 0(a1); li a2, 5
	1: lw a0, 0(a1); add a0, a0, a2; sw a0, 0(a1); j 2f; .balign 4; word: .word 0; 2: addi a2, a2, -1; bnez a2, 1b    => a0=15
