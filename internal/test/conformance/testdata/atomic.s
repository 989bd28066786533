# The A extension.

test word AMOs return the old value and store the result
	li a1, 0x0ff0; li a0, -0x100; sw a0, 0(s0); sw zero, 4(s0)
	amoadd.w a0, a1, (s0)                       => a0=-0x100
	amoxor.w a0, a1, (s0)                       => a0=0x0ef0
	amoor.w a0, a1, (s0)                        => a0=0x0100
	li a1, -0x11; amoand.w a0, a1, (s0)         => a0=0x0ff0
	amomin.w a0, a1, (s0)                       => a0=0x0fe0
	li a1, 5; amominu.w a0, a1, (s0)            => a0=-0x11
	li a1, -2; amomax.w a0, a1, (s0)            => a0=5
	amomaxu.w a0, a1, (s0)                      => a0=5
	li a1, 1; amoswap.w a1, a1, (s0)            => a1=-2
	mv a1, s0; amoadd.w a1, a1, (a1)            => a1=1
	lw a0, 0(s0); lw a1, 4(s0)        => a0=DATA+1-(1<<32), a1=0

test word AMOs compare 32 bits
on RV64GC
	li a0, 1; sd a0, 0(s0)
	li a1, 0x7fffffff80000000; amomin.w a0, a1, (s0); lr.w a2, (s0)    => a0=1, a2=-0x80000000
	li a1, 0x100000000; amomaxu.w zero, a1, (s0); lw a2, 0(s0)         => a2=-0x80000000
	li a1, -0xffffffff; amomax.w zero, a1, (s0); lw a2, 0(s0)          => a2=1
	li a1, -1<<32; amominu.w zero, a1, (s0); ld a2, 0(s0)              => a2=0

test doubleword AMOs
on RV64GC
	li a1, 0xffffffff; sd a1, 0(s0); amoadd.d a0, a1, (s0)    => a0=0xffffffff
	li a1, MIN; amomax.d a0, a1, (s0)           => a0=0x1fffffffe
	amominu.d a0, a1, (s0); amoxor.d a0, a1, (s0)    => a0=0x1fffffffe
	amomaxu.d a0, a1, (s0); amomin.d a0, a1, (s0)    => a0=MIN|0x1fffffffe
	li a1, 3; amoor.d a0, a1, (s0)              => a0=MIN
	amoand.d a0, a1, (s0)                       => a0=MIN|3
	amoswap.d a0, zero, (s0); lr.d a1, (s0)     => a0=3, a1=0
	li a1, MIN; amomaxu.d a0, a1, (s0); ld a2, 0(s0)      => a0=0, a2=MIN
	li a1, 1<<32; amominu.d a0, a1, (s0); ld a2, 0(s0)    => a0=MIN, a2=1<<32

test sc needs a reservation, and ends it
	li a1, 5; li a2, 6; sw zero, 0(s0)
	sc.w a0, a1, (s0); lw a3, 0(s0)                     => a0=1, a3=0
	lr.w a0, (s0); sc.w a0, a1, (s0); lw a3, 0(s0)      => a0=0, a3=5
	sc.w a0, a2, (s0); lw a3, 0(s0)                     => a0=1, a3=5
	addi a4, s0, 4; lr.w a0, (s0); sc.w a0, a2, (a4); sc.w a3, a2, (s0)    => a0=1, a3=1
	lr.w a0, (s0); lr.w a0, (a4); sc.w a0, a2, (s0)     => a0=1

test neither a store nor another width breaks a reservation
	lr.w a0, (s0); sw zero, 0(s0); sc.w a0, zero, (s0)  => a0=0
	rv64 lr.w a0, (s0); sc.d a0, zero, (s0)             => a0=0

test a trap ends a reservation
with xret_preserves_lr=T
	lr.w a0, (s0); ebreak               => cause=3
	sc.w a0, zero, (s0)                 => a0=1

test xret_preserves_lr
vary xret_preserves_lr=T
	lr.w a0, (s0); supervisor; sc.w a0, zero, (s0)
	lr.w a1, (s0); la a2, 1f; csrw sepc, a2; sret; 1: sc.w a1, zero, (s0)
	set   => a0=0, a1=0
	unset => a0=1, a1=1

test lr_sc_grain
vary lr_sc_grain=100
	addi a1, s0, 60; lr.w a0, (s0); sc.w a0, zero, (a1)
	set   => a0=0
	unset => a0=1
	addi a2, s0, 64; lr.w a0, (a1); sc.w a0, zero, (a2)    => a0=1

test an sc without a reservation still needs PMP's permission
	write pmpaddr0, DATA>>2; write pmpcfg0, LOCK|NA4|PR; li a0, 9
	sc.w a0, zero, (s0)                 => cause=7, tval=DATA, a0=9
	rv64 li a1, 1<<56; sc.d a0, zero, (a1)    => cause=7, tval=1<<56, a0=9

test an sc without a reservation still needs the page's permission
paged
vary updatePTED=T
	paging; map 0, DATA, RX; map 1, DATA, RW&^D; li a1, VIRTUAL+PAGE; li a2, VIRTUAL+2*PAGE; li a3, LEAF; li a0, 9; supervisor
	lw a4, 0(s1); sc.w a0, zero, (s1)   => cause=15, tval=VIRTUAL, a0=9
	sc.w a0, zero, (a2)                 => cause=15, tval=VIRTUAL+2*PAGE, a0=9
	unset sc.w a0, zero, (a1)           => cause=15, tval=VIRTUAL+PAGE, a0=9
	set sc.w a0, zero, (a1); lbu a4, XBYTES(a3)    => a0=1, a4=RW

test a reservation is for a physical address
paged
	paging; map 0, DATA, RW; map 1, DATA, RW; map 2, 0x300000000, RW; li a1, VIRTUAL+PAGE; li a2, 7; li a4, VIRTUAL+2*PAGE; supervisor
	sw zero, 0(s1); sw zero, 0(a1); sw zero, 0(a4)
	lr.w a0, (s1); sc.w a0, a2, (a1); lw a3, 0(s0)      => a0=0, a3=7
	lr.w a0, (s0); sc.w a0, zero, (s1); lw a3, 0(s0)    => a0=0, a3=0
	lr.w a0, (a4); sc.w a0, a2, (a4); lw a3, 0(a4)      => a0=0, a3=7
	lr.w a0, (a4); sc.w a0, a2, (s1); lw a3, 0(s0)      => a0=1, a3=0
	lr.w a0, (s1); map 0, 0x300000000, RW; sfence.vma; sw zero, 0(s1); sc.w a0, a2, (s1); lw a3, 0(a4)    => a0=1, a3=0

test lr reserves its own page after another has taken its place in the TLB
paged
	paging; map 0, DATA, RW; map 1, DATA, RW; li a1, VIRTUAL+PAGE; li a4, 300; li a5, 0
	rv32 poke LEAF_POINTER + 4*XBYTES, 0x80400000>>2 | RX
	rv64 poke LEAF_POINTER + 8*XBYTES, 0x80400000>>2 | RX
	poke 0x80400000, 1; supervisor; sw zero, 0(s1); sw zero, 0(a1)
	1: andi a3, a4, 4; slli a3, a3, 22; add a3, a3, s1; lw a3, 0(a3)    # Four iterations in eight read the page 16 MiB further on.
	lr.w a0, (s1); sc.w a0, zero, (a1); add a5, a5, a0; addi a4, a4, -1; bnez a4, 1b    => a5=0

test a reservation outlasts a change of translation
paged
	paging; map 0, DATA, RW; li a1, MPRV; li a2, 7; sw zero, 0(s0); clear mstatus, MPP; raise mstatus, S<<11
	lr.w a0, (s0); csrs mstatus, a1; sc.w a0, a2, (s1); csrc mstatus, a1; lw a3, 0(s0)       => a0=0, a3=7
	sw zero, 0(s1); lr.w a0, (s1); csrs mstatus, a1; sc.w a0, zero, (s1); csrc mstatus, a1   => a0=1

test AMOs raise store faults and lr load faults
	write pmpaddr0, DATA>>2; write pmpaddr1, DATA>>2 + 1; write pmpcfg0, NA4 | (NA4|PR)<<8
	sw zero, 4(s0); li a0, 9; addi a1, s0, 4; supervisor
	amoadd.w a0, a0, (s0)               => cause=7, tval=DATA, a0=9
	lr.w a0, (s0)                       => cause=5, tval=DATA, a0=9
	amoswap.w a0, a0, (a1)              => cause=7, tval=DATA+4, a0=9
	lr.w a2, (a1); sc.w a0, a0, (a1)    => cause=7, tval=DATA+4, a0=9, a2=0

test misaligned atomics trap under the old specifications
vary unaligned=T
	li a0, 9; addi a1, s0, 2; sw zero, 0(s0); sw zero, 4(s0)
	amoadd.w a0, a0, (a1)               => cause=6, tval=DATA+2, a0=9
	lr.w a0, (a1)                       => cause=4, tval=DATA+2, a0=9
	rv64 addi a1, s0, 4; amoor.d a0, a0, (a1)    => cause=6, tval=DATA+4
	lw a0, 0(s0); lw a1, 4(s0)          => a0=0, a1=0

test misaligned AMOs work under user specification 2.3, but not lr and sc
with user_version=2.3
vary unaligned=T
	li a2, 0x10001; addi a1, s0, 2; sw zero, 0(s0); sw zero, 4(s0)
	unset amoadd.w a0, a2, (a1)         => cause=6, tval=DATA+2
	set amoadd.w a0, a2, (a1); lw a3, 0(s0); lw a4, 4(s0)    => a0=0, a3=0x10000, a4=1
	lr.w a0, (a1)                       => cause=4, tval=DATA+2
	sc.w a0, zero, (a1)                 => cause=6, tval=DATA+2

test misaligned atomics under privileged specification 1.11
with priv_version=1.11 unaligned=T
vary unalignedAMO=F
	addi a1, s0, 2; sw zero, 2(s0)
	unset amoor.w a0, zero, (a1)        => a0=0
	set amoor.w a0, zero, (a1)          => cause=6
	lr.w a0, (a1)                       => cause=4

test unalignedAMO allows AMOs alone
with unalignedAMO=T
	addi a1, s0, 2; sw zero, 0(s0); sw zero, 4(s0)
	amoor.w a0, zero, (a1)              => a0=0
	lr.w a0, (a1)                       => cause=4
	lw a0, 0(a1)                        => cause=4
