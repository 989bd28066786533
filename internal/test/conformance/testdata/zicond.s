# Zicond. czero.eqz gives zero if rs2 is zero, and czero.nez gives zero if it is not.
# Otherwise both give rs1.

test a condition of zero
	li a1, -0x1234; li a2, 0
	czero.eqz a0, a1, a2                => a0=0
	czero.nez a0, a1, a2                => a0=-0x1234

test any bit makes a condition true
	li a1, MIN|5
	li a2, 1; czero.eqz a0, a1, a2; czero.nez a3, a1, a2            => a0=MIN|5, a3=0
	li a2, -1; czero.eqz a0, a1, a2; czero.nez a3, a1, a2           => a0=MIN|5, a3=0
	li a2, 0x100; czero.eqz a0, a1, a2; czero.nez a3, a1, a2        => a0=MIN|5, a3=0
	li a2, MIN; czero.eqz a0, a1, a2; czero.nez a3, a1, a2          => a0=MIN|5, a3=0
	rv64 li a2, 1<<32; czero.eqz a0, a1, a2; czero.nez a3, a1, a2   => a0=MIN|5, a3=0
	rv64 li a2, -1<<32; czero.eqz a0, a1, a2; czero.nez a3, a1, a2  => a0=MIN|5, a3=0

test operands that a translator cannot know
	poke DATA, MIN|5; poke DATA+8, 0; poke DATA+16, MIN; poke DATA+24, 1 << (XLEN/2); jal load
	czero.eqz a0, a1, a2; czero.nez a5, a1, a2      => a0=0, a5=MIN|5
	czero.eqz a0, a1, a3; czero.nez a5, a1, a3      => a0=MIN|5, a5=0
	czero.eqz a0, a1, a4; czero.nez a5, a1, a4      => a0=MIN|5, a5=0
	aside
	load: lx a1, 0(s0); lx a2, 8(s0); lx a3, 16(s0); lx a4, 24(s0); ret

test a sum that wraps at XLEN is a condition of zero
	poke DATA, MIN; li a1, 7; lx a2, 0(s0); add a2, a2, a2
	czero.eqz a0, a1, a2; czero.nez a3, a1, a2      => a0=0, a3=7

test the destination may be a source
	li a0, 7; li a1, 9; czero.eqz a0, a0, a1        => a0=7, a1=9
	li a0, 7; li a1, 0; czero.eqz a0, a0, a1        => a0=0
	li a0, 7; li a1, 9; czero.eqz a1, a0, a1        => a0=7, a1=7
	li a0, 7; li a1, 0; czero.eqz a1, a0, a1        => a0=7, a1=0
	li a0, 7; li a1, 9; czero.nez a0, a0, a1        => a0=0, a1=9
	li a0, 7; li a1, 0; czero.nez a0, a0, a1        => a0=7
	li a0, 7; li a1, 9; czero.nez a1, a0, a1        => a0=7, a1=0
	li a0, 7; li a1, 0; czero.nez a1, a0, a1        => a0=7, a1=7
	li a0, 7; czero.eqz a0, a0, a0                  => a0=7
	li a0, 7; czero.nez a0, a0, a0                  => a0=0

test x0 as an operand
	li a1, 7
	li a0, 1; czero.eqz a0, a1, zero    => a0=0
	li a0, 1; czero.nez a0, a1, zero    => a0=7
	li a0, 1; czero.eqz a0, zero, a1    => a0=0
	li a0, 1; czero.nez a0, zero, zero  => a0=0
	czero.eqz zero, a1, a1; czero.nez zero, a1, zero; add a0, zero, zero    => zero=0, a0=0

# The next cases are the specification's usage examples. The condition is in a3.

test conditional add
	li a1, 100; li a2, 23
	li a3, 0; czero.nez a0, a2, a3; add a0, a1, a0      => a0=123    # if zero
	li a3, 4; czero.nez a0, a2, a3; add a0, a1, a0      => a0=100
	li a3, 0; czero.eqz a0, a2, a3; add a0, a1, a0      => a0=100    # if not zero
	li a3, 4; czero.eqz a0, a2, a3; add a0, a1, a0      => a0=123

test conditional select
	li a1, -100; li a2, 23
	li a3, 0; czero.nez a0, a1, a3; czero.eqz a4, a2, a3; or a0, a0, a4     => a0=-100    # if zero
	li a3, 4; czero.nez a0, a1, a3; czero.eqz a4, a2, a3; or a0, a0, a4     => a0=23
	li a3, 0; czero.eqz a0, a1, a3; czero.nez a4, a2, a3; or a0, a0, a4     => a0=23      # if not zero
	li a3, 4; czero.eqz a0, a1, a3; czero.nez a4, a2, a3; or a0, a0, a4     => a0=-100

test a select in a loop, whose condition changes
	li a0, 0; li a1, 1000; li a2, 1; li a5, 8
	1: andi a3, a5, 3; czero.nez a4, a1, a3; czero.eqz a3, a2, a3; or a4, a4, a3; add a0, a0, a4
	addi a5, a5, -1; bnez a5, 1b        => a0=2006

# The fields are funct7 0000111, rs2, rs1, funct3 101 or 111, rd and opcode 0110011.
test the encodings are those of the specification
	li a1, 7; li a2, 1
	.word 0x0ec5d533                    => a0=7    # czero.eqz a0, a1, a2
	.word 0x0ec5f533                    => a0=0    # czero.nez a0, a1, a2
	.word 0x0ec5c533                    => illegal    # funct3 100
	.word 0x0ec5e533                    => illegal    # funct3 110
	.word 0x0ec5d53b                    => illegal    # There is no W form.

test Zicond needs no other extension
on rv32i_zicond rv64i_zicond rv32e_zicond
	li a1, 7; czero.eqz a0, a1, a1; czero.nez a2, a1, a1    => a0=7, a2=0

test with E it has sixteen registers
on rv32e_zicond
	czero.eqz x16, a0, a0               => illegal
	czero.nez a0, a0, x16               => illegal
