# Exceptions, interrupts, delegation, returns and WFI.

test ecall and ebreak
	ecall                               => cause=11, tval=0, from=M
	ebreak                              => cause=3, tval=here
	c.ebreak                            => cause=3, tval=here
	supervisor
	ecall                               => cause=9, tval=0, from=S
	machine; user
	ecall                               => cause=8, tval=0, from=U

test tval_ii_code
vary tval_ii_code=F
	write mtval, 1
	set   unimp                         => cause=2, tval=0
	unset unimp                         => cause=2, tval=0xc0001073
	unset .half 0x8002; c.li a0, 1      => cause=2, epc=here-2, tval=0x8002

test a trap shows all earlier results and no later ones
	li a0, 0; li a1, 0; sw zero, 0(s0); sw zero, 4(s0)
	li a0, 1; sw a0, 0(s0); 1: lw a1, 2(s0); li a0, 2; sw a0, 4(s0)    => cause=4, epc=1b
	lw a2, 0(s0); lw a3, 4(s0)          => a0=1, a1=0, a2=1, a3=0

test a trap and mret move the enable bits
	la a0, 1f; csrw mtvec, a0; csrsi mstatus, MIE; ebreak; .balign 4
	1: nop                              => mstatus&MIE|MPIE|MPP=MPIE|MPP
	la a0, 1f; csrw mepc, a0; mret; 1: nop      => mstatus&MIE|MPIE|MPP=MIE|MPIE
	write mstatus, MPP|MIE; la a0, 1f; csrw mepc, a0; mret; 1: nop    => mstatus&MIE|MPIE|MPP=MPIE

test a trap and sret move the enable bits
	write medeleg, 8; la a0, 1f; csrw stvec, a0; supervisor; csrsi sstatus, SIE; ebreak; .balign 4
	1: nop                              => sstatus&SIE|SPIE|SPP=SPIE|SPP, scause=3
	la a0, 1f; csrw sepc, a0; sret; 1: nop      => sstatus&SIE|SPIE|SPP=SIE|SPIE
	la a0, 1f; csrw sepc, a0; sret; 1: ecall    => cause=8

test returns leave MPRV alone
vary priv_version=1.11
	raise mstatus, MPRV; supervisor; la a0, 1f; csrw sepc, a0; sret; 1: machine    => mstatus&MPRV=MPRV

test returns need privilege
	raise mstatus, TSR|SPP; la a0, 1f; csrw sepc, a0; sret; 1: nop
	mret                                => illegal, from=S
	sret                                => illegal
	machine; clear mstatus, TSR; user
	sret                                => illegal, from=U
	sfence.vma                          => illegal

test TVM traps satp and sfence.vma
	raise mstatus, TVM; csrw satp, zero; sfence.vma; supervisor
	csrr a0, satp                       => illegal
	csrw satp, zero                     => illegal
	sfence.vma                          => illegal

test delegated exceptions go to S, except from M
	write stvec, s_handler; write medeleg, -1 &^ (1<<9)
	ebreak                              => cause=3, in=M
	write mcause, 0; supervisor
	unimp                               => illegal, in=S, from=S
	lw a0, 1(s0)                        => cause=4, tval=DATA+1, in=S
	machine; user
	ecall                               => cause=8, in=S, from=U

test an interrupt is taken straight after the write that allows it
	write mip, 2; write mie, 2
	csrsi mstatus, MIE                  => cause=INTERRUPT|1, epc=next, tval=0
	csrsi mie, 2                        => cause=INTERRUPT|1, epc=next
	csrwi mip, 0; csrsi mie, 2; csrsi mip, 2    => cause=INTERRUPT|1, epc=next
	csrsi mideleg, 2; csrsi mie, 2; csrci mideleg, 2    => cause=INTERRUPT|1, epc=next
	csrci mstatus, MIE; csrsi mie, 2; raise mstatus, MPP|MPIE; la a0, next; csrw mepc, a0; mret    => cause=INTERRUPT|1, epc=next

test a higher mode's interrupts ignore its enable bit
	write mip, 0x20; write mie, 0x20
	supervisor                          => cause=INTERRUPT|5, epc=next, from=S
	machine; write stvec, s_handler; write mideleg, 0x20; write mie, 0x20
	user                                => cause=INTERRUPT|5, epc=next, in=S, from=U

test delegated interrupts wait in M
	write stvec, s_handler; write mideleg, 2; write mie, 2; write mip, 2; csrsi mstatus, MIE|SIE; nop
	csrci mstatus, SIE; supervisor; nop
	csrsi sstatus, SIE                  => cause=INTERRUPT|1, epc=next, in=S
	csrci sip, 2; csrsi sie, 2; csrsi sip, 2    => cause=INTERRUPT|1, epc=next, in=S

test external comes before software before timer
vary priv_version=1.11
	write mip, 0x222; write mie, 0x222; la a0, 1f; csrw mtvec, a0; csrsi mstatus, MIE; .balign 4
	1: nop                              => mcause=INTERRUPT|9
	write mip, 0x22; la a0, 1f; csrw mtvec, a0; csrsi mstatus, MIE; .balign 4
	1: nop                              => mcause=INTERRUPT|1

test an interrupt for M comes before one for S
	write mideleg, 0x200; write mip, 0x220; write mie, 0x220; csrsi mstatus, SIE; la a0, 1f; csrw mtvec, a0; supervisor; .balign 4
	1: nop                              => mcause=INTERRUPT|5, scause=0

test vectored mode offsets interrupts alone
	write mtvec, vectors + 1
	ebreak                              => cause=3, a0=0
	write mip, 0x20; write mie, 0x20; csrsi mstatus, MIE    => cause=INTERRUPT|5, epc=next, a0=5
	write stvec, vectors + 1; write mideleg, 2; write mip, 2; write mie, 2; supervisor
	csrsi sstatus, SIE                  => cause=INTERRUPT|1, epc=next, in=S, a0=1
	aside
	.balign 4; vectors: j 1f; j 2f; ebreak; ebreak; ebreak; li a0, 5; j m_handler
	1: li a0, 0; j m_handler
	2: li a0, 1; j s_handler

test wfi goes on when an enabled interrupt is pending
	write mip, 2; write mie, 2; wfi; write mideleg, 2; supervisor; wfi; li a0, 1    => a0=1

test wfi below M
with wfi_is_nop=T
	raise mstatus, TW; wfi; supervisor
	wfi                                 => illegal, from=S
	machine; clear mstatus, TW; supervisor; wfi; machine; user
	wfi                                 => illegal, from=U

test with N wfi is legal in U
on RV32GCN RV64GCN
with wfi_is_nop=T
	user; wfi; machine; raise mstatus, TW; user
	wfi                                 => illegal, from=U

test a trap reaches U when delegated twice and taken from U
on RV32GCN RV64GCN
	write stvec, s_handler; write utvec, u_handler; write medeleg, 0x18; write sedeleg, 0x0c
	supervisor
	ebreak                              => cause=3, in=S
	machine; user
	ebreak                              => cause=3, tval=here, in=U
	unimp                               => illegal, in=M
	lw a0, 1(s0)                        => cause=4, in=S

test uret moves the enable bits
on RV32GCN RV64GCN
	user; write ustatus, UPIE; la a0, 1f; csrw uepc, a0; uret; ebreak; 1: nop    => ustatus=UIE|UPIE
	write ustatus, UIE; la a0, 1f; csrw uepc, a0; uret; 1: nop                   => ustatus=UPIE
	ecall                               => cause=8

test user interrupts
on RV32GCN RV64GCN
	write stvec, s_handler; write utvec, u_handler; write mideleg, 0x111; write sideleg, 0x101
	write mie, 1; write mip, 1; csrsi mstatus, MIE|SIE|UIE; supervisor; machine; csrci mstatus, UIE; user
	csrsi ustatus, UIE                  => cause=INTERRUPT, epc=next, in=U
	machine; write mie, 0x10; write mip, 0x10
	user                                => cause=INTERRUPT|4, epc=next, in=S

test with N and no S one delegation is enough
on RV32GCN RV64GCN
with sub_Extensions=S
	write utvec, u_handler; write medeleg, 8; write mideleg, 1; user
	ebreak                              => cause=3, in=U
	csrsi ustatus, UIE; csrsi uie, 1; csrsi uip, 1    => cause=INTERRUPT, epc=next, in=U
