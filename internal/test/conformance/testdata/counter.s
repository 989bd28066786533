# Counters.

test counters are exact inside a block
	csrr a0, instret; nop; c.nop; lw a2, 0(s0); csrr a1, minstret; sub a0, a1, a0    => a0=4
	csrr a0, cycle; li a2, 10; 1: addi a2, a2, -1; bnez a2, 1b; csrr a1, mcycle; sub a0, a1, a0    => a0=22
	csrr a0, cycle; beq zero, zero, 1f; nop; 1: bne zero, zero, 1f; nop; 1: csrr a1, cycle; sub a0, a1, a0    => a0=4

test the next instruction reads what was written
	li a0, 100; csrw minstret, a0; csrr a1, minstret; csrr a2, instret    => a1=100, a2=101
	csrw mcycle, a0; csrrw a1, mcycle, zero; csrr a2, cycle               => a1=100, a2=0

test counters have 64 bits on RV32
on RV32GC
	li a0, -2; csrwi minstreth, 7; csrw minstret, a0; nop; csrr a1, instreth; csrr a2, instreth; csrr a3, instret    => a1=7, a2=8, a3=1
	csrwi mcycleh, 7; csrw mcycle, a0; nop; csrr a1, cycleh; csrr a2, mcycleh    => a1=7, a2=8
	csrwi mcycle, 5; csrwi mcycleh, 9; csrr a1, cycleh    => a1=9
	csrwi minstret, 0; csrwi minstreth, 6    => minstreth=6

test a trap costs a cycle, and retires only for ecall and ebreak
	write mtvec, count
	csrr a0, instret; csrr a1, cycle; jal sp, 1f; j 2f; 1: unimp; 2: nop           => a0=3, a1=4
	csrr a0, instret; csrr a1, cycle; jal sp, 1f; j 2f; 1: lw a2, 1(s0); 2: nop    => a0=3, a1=4
	csrr a0, instret; csrr a1, cycle; jal sp, 1f; j 2f; 1: ecall; 2: nop           => a0=4, a1=4
	csrr a0, instret; csrr a1, cycle; jal sp, 1f; j 2f; 1: ebreak; 2: nop          => a0=4, a1=4
	write mie, 2; write mip, 2
	csrr a0, instret; csrr a1, cycle; jal sp, 1f; j 2f; 1: csrsi mstatus, MIE; 2: nop    => a0=4, a1=4
	aside
	.balign 4; count: csrr a2, instret; csrr a3, cycle; sub a0, a2, a0; sub a1, a3, a1; jr sp

test time counts microseconds
vary mips=10
	csrr a0, time; li a2, 99; 1: addi a2, a2, -1; bnez a2, 1b; csrr a1, time; sub a0, a1, a0
	set   => a0=20
	unset => a0=2

test time starts at zero
	=> time&-0x1000=0    # A reset does not clear it, and all passes together take under 4 ms.
	rv32 => timeh=0

test lower modes need counteren
	write mcounteren, 0x0b; write scounteren, 0x05; supervisor
	csrr a0, cycle; csrr a0, time; csrr a0, hpmcounter3    => a0=0
	csrr a0, instret                    => illegal
	csrr a0, hpmcounter4                => illegal
	rv32 csrr a0, instreth              => illegal
	machine; user; csrr a0, cycle
	csrr a0, time                       => illegal
	csrr a0, instret                    => illegal
	csrr a0, hpmcounter3                => illegal

test the same code follows counteren
	write mcounteren, 1; supervisor; jal read; machine; write mcounteren, 0; supervisor
	jal read                            => cause=2, epc=read
	aside
	read: csrr a0, cycle; ret

test cycle_undefined
vary cycle_undefined=T
	write mcounteren, 7; write scounteren, 7; csrr a0, instret
	unset csrr a0, cycle; csrr a0, mcycle    => mcounteren=7
	set csrr a0, cycle                  => illegal, mcounteren=6, scounteren=6
	set csrw mcycle, a0                 => illegal
	set rv32 csrr a0, mcycleh           => illegal

test time_undefined
vary time_undefined=T
	write mcounteren, 7; csrr a0, cycle
	unset csrr a0, time                 => mcounteren=7
	set csrr a0, time                   => illegal, mcounteren=5
	set rv32 csrr a0, timeh             => illegal

test instret_undefined
vary instret_undefined=T
	write mcounteren, 7; csrr a0, cycle
	unset csrr a0, instret; csrr a0, minstret    => mcounteren=7
	set csrr a0, instret                => illegal, mcounteren=3
	set csrr a0, minstret               => illegal
	set rv32 csrr a0, instreth          => illegal

test mcountinhibit stops counters
with priv_version=1.11
	csrwi mcountinhibit, 7                                      => mcountinhibit=5
	csrr a0, cycle; csrr a1, instret; nop; csrr a2, cycle; csrr a3, instret; sub a0, a2, a0; sub a1, a3, a1    => a0=0, a1=0
	csrwi mcycle, 9; csrwi minstret, 7; nop                     => cycle=9, instret=7
	csrwi mcountinhibit, 1; csrr a0, instret; csrr a1, instret; sub a0, a1, a0    => a0=1, cycle=9
