# Decoding, jumps, loads and stores. Arithmetic is in integer_test.go.

test reserved compressed encodings are illegal
	.half 0x0000; c.nop         => cause=2, epc=here-2, tval=0
	.half 0x0008                => illegal    # c.addi4spn a0, sp, 0
	.half 0x6101                => illegal    # c.addi16sp sp, 0
	.half 0x6501                => illegal    # c.lui a0, 0
	.half 0x4002                => illegal    # c.lwsp zero
	.half 0x8002                => illegal    # c.jr zero
	.half 0x8000                => illegal    # quadrant 0, funct3 4
	.half 0x9c41                => illegal    # beside c.addw
	rv64 .half 0x2005           => illegal    # c.addiw zero, 1
	rv64 .half 0x6002           => illegal    # c.ldsp zero
	rv32 .half 0x9c01           => illegal    # c.subw

test compressed hints do nothing
	li a0, 5; c.li zero, 1; c.lui zero, 1; c.mv zero, a0; c.add zero, a0; c.slli zero, 1; c.addi zero, 1
	c.addi a0, 0; c.slli a0, 0; c.srli a0, 0; c.srai a0, 0    => a0=5, zero=0

test shift amounts beyond the width are illegal
	rv32 .word 0x02051513       => illegal    # slli a0, a0, 32
	rv32 .word 0x02055513       => illegal    # srli
	rv32 .word 0x42055513       => illegal    # srai
	rv32 .half 0x1502           => illegal    # c.slli a0, 32
	rv32 .half 0x9101           => illegal    # c.srli
	rv32 .half 0x9501           => illegal    # c.srai
	.word 0x0205151b            => illegal    # slliw a0, a0, 32
	.word 0x0205551b            => illegal    # srliw
	.word 0x4205551b            => illegal    # sraiw
	.word 0x04051513            => illegal    # slli a0, a0, 64

test RV32 lacks the 64-bit instructions
on RV32GC
with mstatus_FS=1
	.word 0x00043503            => illegal    # ld
	.word 0x00046503            => illegal    # lwu
	.word 0x00a43023            => illegal    # sd
	.word 0x00a5053b            => illegal    # addw
	.word 0x00a4352f            => illegal    # amoadd.d
	.word 0xe2050553            => illegal    # fmv.x.d
	.word 0xc0257553            => illegal    # fcvt.l.s

test unassigned encodings are illegal
	.word 0xffffffff            => illegal
	.word 0x0005200b            => illegal    # custom-0, without custom control
	.word 0x00001067            => illegal    # jalr with funct3 1
	.word 0x00002063            => illegal    # a branch with funct3 2
	.word 0x00047503            => illegal    # a load with funct3 7
	.word 0x000000f3            => illegal    # ecall with an rd
	.word 0x1014252f            => illegal    # lr.w with an rs2

test a fence with unknown fields is a fence
	li a0, 7; .word 0x8330000f; .word 0xf005050f; .word 0x1235150f    => a0=7

test x0 stays zero
	li a0, 9; sw a0, 0(s0); lw zero, 0(s0); add a1, zero, zero        => a1=0
	addi zero, a0, 1; lui zero, 1; jal zero, 1f; 1: sw zero, 0(s0); lw a1, 0(s0)    => a1=0
	lw zero, 1(s0)              => cause=4, tval=DATA+1

test upper immediates
	lui a0, 0x80000             => a0=-0x80000000
	c.lui a0, 0xfffe0           => a0=-0x20000
	auipc a0, 0x80000           => a0=here-0x80000000
	auipc a0, 0x7ffff           => a0=here+0x7ffff000

test jal links the next instruction
	li a1, 0; jal a0, 1f; li a1, 1; 1: nop          => a0=here-4, a1=0

test jalr clears bit 0 alone and reads its base first
	la a0, 1f; jalr a0, 1(a0); ebreak; 1: nop       => a0=here-4
	la a0, 1f + 1; c.jr a0; c.ebreak; 1: nop
	la ra, 1f; c.jalr ra; c.ebreak; 1: nop          => ra=here-2
	.balign 4; la a0, 1f; jr a0; c.ebreak; 1: li a1, 3    => a1=3

test compressed jumps
	c.j 1f; c.ebreak; 1: li a0, 0; c.bnez a0, 2f; c.beqz a0, 3f; 2: c.ebreak; 3: nop    => a0=0
	rv32 c.jal 1f; c.ebreak; 1: nop                 => ra=here-2

test without C a misaligned jump traps on itself
on RV32I RV64G
	li a0, 7
	jal a0, . + 6                       => cause=0, tval=here+6, a0=7
	la a1, next + 2; jalr a0, 0(a1)     => cause=0, tval=next+2, a0=7
	la a1, next + 2; jalr a1, 1(a1)     => cause=0, tval=next+2, a1=next+2
	beq a0, a0, . + 6                   => cause=0, tval=here+6
	bne a0, a0, . + 6                   => a0=7
	la a1, next + 1; jr a1              => a0=7
	.word 0x00010001                    => cause=2, tval=1

test loads extend and stores truncate
	li a0, -1; sw a0, 0(s0); sw a0, 4(s0)
	li a0, 0x1280; sb a0, 0(s0); li a0, 0x18001; sh a0, 2(s0)
	lb a0, 0(s0); lbu a1, 0(s0); lh a2, 2(s0); lhu a3, 2(s0)    => a0=-0x80, a1=0x80, a2=-0x7fff, a3=0x8001
	lw a0, 0(s0)                        => a0=-0x7ffe0080
	rv64 lwu a0, 0(s0); ld a1, 0(s0)    => a0=0x8001ff80, a1=0xffffffff8001ff80

test memory that was never written reads as zero
	li a1, 0x5550000; lx a0, 0(a1)          => a0=0
	rv64 li a1, 1<<55; ld a0, 0(a1)         => a0=0

test addresses wrap at XLEN
	li a0, 0x55; li a1, -8; sw a0, 16(a1); lw a2, 8(zero)       => a2=0x55
	rv32 li a1, 8; sw a0, -12(a1); lw a2, -4(zero)              => a2=0x55
	rv64 li a1, 1<<32; sw zero, 8(a1); lw a2, 8(zero)           => a2=0x55
	rv64 li a1, 0xfffffff8; sw a0, 20(a1); sw zero, 12(zero); lw a2, 20(a1)    => a2=0x55

test the PC wraps on RV32
on RV32GC
	li a1, -4; jalr a1                  => a0=3
	aside
	.org 0xfffffffc; li a0, 1
	.org 0; addi a0, a0, 2; ret

test an access beyond the physical width faults
on RV64GC
	li a1, 1<<56; ld a0, -8(a1)         => a0=0
	ld a0, 0(a1)                        => cause=5, tval=1<<56
	sb a0, -1(zero)                     => cause=7, tval=-1
	jalr a1                             => cause=1, epc=1<<56, tval=1<<56

test addressbits narrows physical memory
on RV64GC
vary addressbits=32
	li a1, 1<<32
	set   lw a0, 0(a1)                  => cause=5, tval=1<<32
	unset lw a0, 0(a1)                  => a0=0

test misaligned accesses
vary unaligned=T
	li a0, 0x44332211; sw a0, 0(s0); li a0, 0x88776655; sw a0, 4(s0); li a0, 9
	unset lh a0, 1(s0)                  => cause=4, tval=DATA+1, a0=9
	unset lw a0, 2(s0)                  => cause=4, tval=DATA+2, a0=9
	unset rv64 ld a0, 4(s0)             => cause=4, tval=DATA+4, a0=9
	unset sw a0, 3(s0)                  => cause=6, tval=DATA+3
	unset lw a0, 0(s0)                  => a0=0x44332211
	set lh a0, 1(s0); lw a1, 2(s0)      => a0=0x3322, a1=0x66554433
	set sh zero, 3(s0); lw a0, 1(s0)    => a0=0x3322
	set li a2, DATA+PAGE; sw a1, -1(a2); lw a0, -1(a2); lbu a3, 0(a2)    => a0=0x66554433, a3=0x44
	set rv32 sw a1, -2(zero); lw a0, -2(zero); lhu a3, 0(zero)           => a0=0x66554433, a3=0x6655
	set rv64 li a2, 1<<32; sw a1, -2(a2); lw a0, -2(a2); lhu a3, 0(a2)   => a0=0x66554433, a3=0x6655

test E has sixteen registers
on RV32E RV32EC RVB32E RV32EM
	li a5, 3; add a4, a5, a5            => a4=6
	addi x16, zero, 1                   => illegal
	add a0, x16, a0                     => illegal
	add a0, a0, x31                     => illegal
	sw x17, 0(s0)                       => illegal
	lw a0, 0(x24)                       => illegal
	jal x16, next                       => illegal
	beq a0, x16, next                   => illegal
	csrrw a0, mscratch, x16             => illegal
	csrrwi zero, mscratch, 31           => mscratch=31
	slli a0, a5, 17                     => a0=3<<17

test E applies to compressed instructions
on RV32EC
	c.li x16, 1                         => illegal
	c.mv a0, x16                        => illegal
	c.swsp x20, 0(sp)                   => illegal
	c.li a5, 17                         => a5=17

test absent extensions are illegal
on RV32I RV64I RVB32I RVB64I
	mul a0, a0, a0                      => illegal
	amoadd.w a0, a0, (s0)               => illegal
	lr.w a0, (s0)                       => illegal
	raise mstatus, FS
	flw fa0, 0(s0)                      => illegal
	fadd.d fa0, fa0, fa0                => illegal
	csrr a0, fcsr                       => illegal
	uret                                => illegal
	fence.i
