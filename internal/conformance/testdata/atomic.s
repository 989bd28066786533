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

test a failed sc cannot fault
	write pmpaddr0, DATA>>2; write pmpcfg0, LOCK|NA4
	sc.w a0, zero, (s0)                 => a0=1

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

test misaligned atomics under user specification 2.3
with user_version=2.3
vary unaligned=T
	li a2, 0x10001; addi a1, s0, 2; sw zero, 0(s0); sw zero, 4(s0)
	unset amoadd.w a0, a2, (a1)         => cause=6, tval=DATA+2
	set amoadd.w a0, a2, (a1); lw a3, 0(s0); lw a4, 4(s0)    => a0=0, a3=0x10000, a4=1
	set lr.w a0, (a1); sc.w a3, zero, (a1)                   => a0=0x10001, a3=0

test misaligned atomics under privileged specification 1.11
with priv_version=1.11 unaligned=T
vary unalignedAMO=F
	addi a1, s0, 2; sw zero, 2(s0)
	unset amoor.w a0, zero, (a1); lr.w a2, (a1)    => a0=0, a2=0
	set amoor.w a0, zero, (a1)          => cause=6
	set lr.w a0, (a1)                   => cause=4

test unalignedAMO allows AMOs alone
with unalignedAMO=T
	addi a1, s0, 2; sw zero, 0(s0); sw zero, 4(s0)
	amoor.w a0, zero, (a1)              => a0=0
	lr.w a0, (a1)                       => cause=4
	lw a0, 0(a1)                        => cause=4
