# Physical memory protection. Entry 15 starts out allowing everything.

test writable bits
	write pmpcfg0, 0x7f                 => pmpcfg0=0x1f
	write pmpaddr3, -1                  => pmpaddr3=1<<54-1

test each permission
	write pmpaddr0, DATA>>2 | 0x1ff; write pmpaddr1, CODE>>2 | 0x1ff; li a1, CODE; sw zero, 0(s0)
	write pmpcfg0, NAPOT|PR | (NAPOT|PX)<<8; user
	lw a0, 0(s0); jalr a1               => a0=1
	sb a0, 5(s0)                        => cause=7, tval=DATA+5
	lw a0, 0(a1)                        => cause=5, tval=CODE
	jalr s0                             => cause=1, epc=DATA, tval=DATA
	machine; write pmpcfg0, (NAPOT|PR|PW)<<8; user
	sw a0, 0(s0); lw a0, 0(a1)          => a0=0x00150513
	jalr a1                             => cause=1, epc=CODE, tval=CODE
	aside
	.org CODE; addi a0, a0, 1; ret

test NA4 covers one word of a page
	write pmpaddr0, DATA>>2 + 1; write pmpcfg0, NA4; supervisor
	sw zero, 0(s0); sw zero, 8(s0); lb a0, 3(s0); lb a0, 8(s0)
	lb a0, 4(s0)                        => cause=5, tval=DATA+4
	sb a0, 7(s0)                        => cause=7, tval=DATA+7
	lw a0, 0(s0); 1: lw a0, 4(s0); lw a0, 8(s0)    => cause=5, epc=1b

test TOR includes its bottom and excludes its top
	write pmpaddr0, DATA>>2 + 2; write pmpaddr1, DATA>>2 + 4; write pmpcfg0, TOR<<8; supervisor
	lb a0, 7(s0); lb a0, 16(s0)
	lb a0, 8(s0)                        => cause=5
	lb a0, 15(s0)                       => cause=5
	machine; write pmpaddr1, DATA>>2 + 1; supervisor; lw a0, 4(s0); lw a0, 8(s0)
	machine; write pmpaddr1, DATA>>2 + 2; supervisor; lw a0, 8(s0)

test entry 0 as TOR starts at address 0
	write pmpaddr0, 0x40; write pmpcfg0, TOR; supervisor; lb a0, 0x100(zero)
	lb a0, 0(zero)                      => cause=5, tval=0
	lb a0, 0xff(zero)                   => cause=5

test NAPOT sizes
	write pmpaddr0, DATA>>2 + 2; write pmpaddr1, DATA>>2 + 0x17; write pmpcfg0, NAPOT | NAPOT<<8; supervisor
	lb a0, 7(s0); lb a0, 16(s0); lb a0, 0x3f(s0); lb a0, 0x80(s0)
	lb a0, 8(s0)                        => cause=5
	lb a0, 15(s0)                       => cause=5
	lb a0, 0x40(s0)                     => cause=5
	lb a0, 0x7f(s0)                     => cause=5

test NAPOT reaches the whole address space
	supervisor; lb a0, 0(zero)
	li a1, 1<<56 - 1; lb a0, 0(a1)      => a0=0

test the lowest entry decides
	write pmpaddr0, DATA>>2; write pmpaddr1, DATA>>2 | 1; write pmpcfg0, NA4|PR|PW | NAPOT<<8; supervisor
	sw zero, 0(s0)
	sw zero, 4(s0)                      => cause=7

test a partial match fails, in M too
with mstatus_FS=1 unaligned=T
	write pmpaddr0, DATA>>2 + 1; write pmpcfg0, NA4|PR|PW; lw a0, 4(s0)
	fld fa0, 0(s0)                      => cause=5, tval=DATA
	fsd fa0, 0(s0)                      => cause=7, tval=DATA
	supervisor
	fld fa0, 0(s0)                      => cause=5, tval=DATA

test with no match only M succeeds
vary PMP_registers=0
	write pmpcfg2 + 32/XLEN, 0; write pmpaddr0, 0x80000000>>2 | 0x1fff; write pmpcfg0, NAPOT|PR|PW|PX
	sw zero, 0(s0); supervisor
	set   lw a0, 0(s0)                  => a0=0
	unset lw a0, 0(s0)                  => cause=5, tval=DATA
	machine; write pmpcfg0, 0
	set   user                          => a0=0
	unset write mtvec, 1f; user; 2: ebreak; .balign 4; 1: nop    => mcause=1, mepc=2b

test PMP_registers
vary PMP_registers=2
	write pmpaddr1, 5; write pmpaddr2, 6; write pmpcfg0, 0x010101    => pmpaddr1=5
	set   => pmpaddr2=0, pmpcfg0=0x0101, pmpaddr15=0
	unset => pmpaddr2=6, pmpcfg0=0x010101

test a lock binds M and freezes the entry
	write pmpaddr0, DATA>>2; write pmpaddr1, DATA>>2 + 2; write pmpcfg0, (TOR|PR)<<8; jal store
	raise pmpcfg0, LOCK<<8; lw a0, 0(s0)
	jal store                           => cause=7, epc=store, tval=DATA+4
	write pmpcfg0, 0x010001; write pmpaddr1, 0; write pmpaddr0, 0
	=> pmpcfg0=0x010001|(LOCK|TOR|PR)<<8, pmpaddr1=DATA>>2+2, pmpaddr0=DATA>>2
	aside
	store: sw zero, 4(s0); ret

test a lock that is not TOR leaves the address below free
	write pmpaddr1, DATA>>2; write pmpcfg0, (LOCK|NA4)<<8; write pmpaddr0, 7    => pmpaddr0=7

test a lock takes effect on the next instruction
	write pmpaddr0, 1f>>2; li a0, LOCK|NA4|PR; .balign 4; csrw pmpcfg0, a0; 1: nop    => cause=1, epc=1b, tval=1b

test execution stops at a guarded word in the middle of a block
	write pmpaddr0, CODE>>2 + 2; li a1, CODE; supervisor; jalr a1    => a0=3
	machine; write pmpcfg0, NA4|PR; supervisor
	jalr a1                             => cause=1, epc=CODE+6, tval=CODE+8, a0=2
	aside
	.org CODE; c.li a0, 1; addi a0, a0, 1; addi a0, a0, 1; ret

test MPRV applies PMP to loads and stores
	write pmpaddr0, DATA>>2; write pmpaddr1, 1f>>2; write pmpcfg0, NA4 | NA4<<8; jal load
	write mstatus, MPRV|S<<11; .balign 4; 1: nop
	jal load                            => cause=5, epc=load, from=M
	write mstatus, MPRV|MPP; jal load
	aside
	load: lw a0, 0(s0); ret

test PMP_grain
with priv_version=1.11
vary PMP_grain=4
	write pmpaddr0, DATA>>2 | 0x5
	set   => pmpaddr0=DATA>>2
	unset => pmpaddr0=DATA>>2|5
	write pmpcfg0, NAPOT
	set   => pmpaddr0=DATA>>2|7
	unset => pmpaddr0=DATA>>2|5
	supervisor; lw a0, 64(s0)
	set   lw a0, 60(s0)                 => cause=5
	unset lw a0, 60(s0)
	set   machine; write pmpcfg0, 0; write pmpcfg0, NA4; csrr a0, pmpcfg0; addi a0, a0, -NA4; snez a0, a0    => a0=1

test W without R is reserved from 1.11
vary priv_version=1.11
	write pmpcfg0, NAPOT|PW|PX
	set   => pmpcfg0=NAPOT|PX
	unset => pmpcfg0=NAPOT|PW|PX

test each entry has its own address and configuration
	each 0 14 write pmpaddr{n}, 0x100+{n}
	each 0 14 => pmpaddr{n}=0x100+{n}
	rv32 write pmpcfg1, 0x01030507; raise pmpcfg3, 0x040100    => pmpcfg0=0, pmpcfg1=0x01030507, pmpcfg2=0, pmpcfg3=0x1f040100
