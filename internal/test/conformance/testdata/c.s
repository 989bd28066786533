# The C extension. Its jumps, hints and reserved encodings are in integer.s.

test arithmetic on two registers
	li a1, 0x0ff0
	li a0, 0x3c3c; c.sub a0, a1         => a0=0x2c4c
	li a0, 0x3c3c; c.xor a0, a1         => a0=0x33cc
	li a0, 0x3c3c; c.or a0, a1          => a0=0x3ffc
	li a0, 0x3c3c; c.and a0, a1         => a0=0x0c30
	li a7, 0x3c3c; c.add a7, a1         => a7=0x4c2c
	c.mv s2, a7                         => s2=0x4c2c
	rv64 li a0, 0x17fffffff; c.addw a0, a1      => a0=0xffffffff80000fef
	rv64 li a0, 0x100000000; c.subw a0, a1      => a0=-0xff0

test arithmetic with an immediate
	li a0, 0x7f; c.andi a0, -30         => a0=0x62
	li a0, 5; c.addi a0, -32            => a0=-27
	li a7, 3; c.slli a7, XLEN-2         => a7=3 << (XLEN-2)
	li a0, MIN; c.srli a0, XLEN-3       => a0=4
	li a0, MIN; c.srai a0, XLEN-3       => a0=-4
	rv64 li a7, 0x17fffffff; c.addiw a7, 1      => a7=-0x80000000

test additions to sp
	li sp, 0x1000; c.addi4spn a0, sp, 1020      => a0=0x13fc, sp=0x1000
	c.addi16sp sp, -512                 => sp=0xe00
	c.addi16sp sp, 496                  => sp=0xff0

test integer loads and stores
	mv sp, s0; li a1, -0x1234; li a2, 0x55; li a3, MIN|6
	sw a1, 124(s0); c.lw a0, 124(s0)            => a0=-0x1234
	sw a1, 252(s0); c.lwsp a7, 252(sp)          => a7=-0x1234
	sw zero, 68(s0); c.sw a2, 68(s0); lw a0, 68(s0)             => a0=0x55
	sw zero, 196(s0); c.swsp a2, 196(sp); lw a0, 196(s0)        => a0=0x55
	rv64 sd a3, 248(s0); c.ld a0, 248(s0)       => a0=MIN|6
	rv64 sd a3, 504(s0); c.ldsp a7, 504(sp)     => a7=MIN|6
	rv64 sd zero, 136(s0); c.sd a3, 136(s0); ld a0, 136(s0)     => a0=MIN|6
	rv64 sd zero, 392(s0); c.sdsp a3, 392(sp); ld a0, 392(s0)   => a0=MIN|6

test floating-point loads and stores
with mstatus_FS=1
	mv sp, s0; double fa1, 0x0123456789abcdef; single fa2, 0xc0400000
	fsd fa1, 248(s0); c.fld fa0, 248(s0)        => fa0=0x0123456789abcdef
	fsd fa1, 504(s0); c.fldsp fa7, 504(sp)      => fa7=0x0123456789abcdef
	sw zero, 140(s0); c.fsd fa1, 136(s0); lw a0, 140(s0)        => a0=0x01234567
	sw zero, 396(s0); c.fsdsp fa1, 392(sp); lw a0, 396(s0)      => a0=0x01234567
	rv32 fsw fa2, 124(s0); c.flw fa0, 124(s0)       => fa0=BOX|0xc0400000
	rv32 fsw fa2, 252(s0); c.flwsp fa7, 252(sp)     => fa7=BOX|0xc0400000
	rv32 sw zero, 68(s0); c.fsw fa2, 68(s0); lw a0, 68(s0)          => a0=0xc0400000
	rv32 sw zero, 196(s0); c.fswsp fa2, 196(sp); lw a0, 196(s0)     => a0=0xc0400000
