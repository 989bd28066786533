# Which CSRs exist, who may use them, and which bits they keep.

test the state after reset
	=> mstatus=XL, mie=0, mip=0, medeleg=0, mideleg=0, mscratch=0, mepc=0, mcause=0, mtval=0, mcounteren=0
	=> stvec=0, sscratch=0, satp=0, pmpcfg0=0, pmpaddr0=0, a0=0, x31=0

test the six instructions
	li a1, 0xf0; csrrw a0, mscratch, a1         => a0=0, mscratch=0xf0
	li a1, 0x101; csrrs a1, mscratch, a1        => a1=0xf0, mscratch=0x1f1
	li a1, 0x30; csrrc a0, mscratch, a1         => a0=0x1f1, mscratch=0x1c1
	csrrsi a0, mscratch, 0x1e                   => a0=0x1c1, mscratch=0x1df
	csrrci a0, mscratch, 0x11                   => a0=0x1df, mscratch=0x1ce
	csrrwi a0, mscratch, 0x1f                   => a0=0x1ce, mscratch=0x1f

test a write to a read-only CSR is illegal, even of nothing
	li a0, 9; li a1, 0
	csrrw a0, mhartid, zero             => illegal, a0=9
	csrrs a0, cycle, a1                 => illegal, a0=9
	csrrwi zero, mvendorid, 0           => illegal
	csrrci a0, marchid, 1               => illegal
	csrrc a0, mimpid, zero; csrrsi a1, mhartid, 0    => a0=0, a1=0

test CSRs need privilege
	supervisor
	csrr a0, mstatus                    => illegal, from=S
	csrw mscratch, a0                   => illegal
	csrr a0, sscratch; machine; user
	csrr a0, sscratch                   => illegal, from=U
	csrr a0, satp                       => illegal

test absent CSRs are illegal
	csrr a0, 0x7c0                      => illegal
	csrr a0, 0x310                      => illegal    # mstatush
	csrr a0, 0x30a                      => illegal    # menvcfg
	csrr a0, 0x3c0                      => illegal    # pmpaddr16
	csrr a0, 0xb01                      => illegal
	csrr a0, ustatus                    => illegal
	csrr a0, sedeleg                    => illegal
	rv64 csrr a0, cycleh                => illegal
	rv64 csrr a0, minstreth             => illegal
	rv64 csrr a0, pmpcfg1               => illegal
	rv64 csrr a0, pmpcfg3               => illegal

test mcountinhibit came in 1.11
vary priv_version=1.11
	set   csrr a0, mcountinhibit        => a0=0
	unset csrr a0, mcountinhibit        => illegal

test zero-wired CSRs
	write mhpmcounter3, -1; write mhpmevent31, -1       => mhpmcounter3=0, mhpmevent31=0, hpmcounter31=0
	write tselect, -1; write tdata1, -1; write tdata3, -1    => tselect=0, tdata1=0, tdata2=0, tdata3=0
	write dcsr, -1; write dpc, -1; write dscratch, -1   => dcsr=0, dpc=0, dscratch=0
	rv32 write 0xb83, -1; csrr a0, 0xb83; csrr a1, 0xc9f    => a0=0, a1=0

test writable bits of mstatus with F
	write mstatus, -1                   => mstatus=0x7e79aa|SD|XL, sstatus=0xc6122|SD|0x200000000
	write sstatus, 0                    => mstatus=0x721888|XL
	write mstatus, 0                    => mstatus=XL
	write sstatus, -1                   => mstatus=0xc6122|SD|XL

test writable bits of mstatus without F
on RV32I RV64IMAC RV32E
	write mstatus, -1                   => mstatus=0x7e19aa|XL

test writable bits with N
on RV32GCN RV64GCN
	write mstatus, -1                   => mstatus=0x7e79bb|SD|XL, ustatus=0x11, sstatus&0x11=0x11
	write ustatus, 0                    => mstatus&0xff=0xaa
	write mstatus, 0; write mie, -1; write mip, -1      => mie=0xbbb, mip=0x333
	write mideleg, -1; write medeleg, -1                => mideleg=0x333, medeleg=0xb3ff, uie=0, uip=0
	write sideleg, -1; write sedeleg, -1                => sideleg=0x111, sedeleg=0xb1ff, uie=0x111, uip=0x111
	write uip, 0                        => mip=0x332
	write sip, 0                        => mip=0x230
	write uie, 0                        => mie=0xaaa
	write utvec, -1; write uepc, -1; write ucause, -1; write utval, -1; write uscratch, -1
	=> utvec=-3, uepc=-2, ucause=-1, utval=-1, uscratch=-1

test a machine with one mode
on RVB32I RVB64I RVB32E
	write mstatus, -1                   => mstatus&0xffffffff=0x1888
	write mstatus, 0                    => mstatus&0xffffffff=MPP
	write mie, -1; write mip, -1        => mie=0x888, mip=0
	csrr a0, sstatus                    => illegal
	csrr a0, satp                       => illegal
	csrr a0, medeleg                    => illegal
	csrr a0, mcounteren                 => illegal
	sret                                => illegal
	sfence.vma                          => illegal, mstatus&MPP=MPP
	=> pmpaddr15=0, pmpcfg2=0

test a machine with M and U
with sub_Extensions=S
	write mstatus, -1; clear mstatus, MPRV|FS           => mstatus&0xffffffff=0x1888
	write mstatus, MPP|MPRV             => mstatus&MPRV=MPRV
	write mstatus, S<<11; csrr a0, mstatus; srli a0, a0, 11; andi a0, a0, 3; addi a0, a0, -S; snez a0, a0    => a0=1
	csrr a0, scounteren                 => illegal
	csrr a0, mideleg                    => illegal
	write mcounteren, 1; user; csrr a0, cycle
	csrr a0, instret                    => illegal, from=U

test without S mode, TW is writable from 1.11
on RVB32I RVB64I
with add_Extensions=UN
vary priv_version=1.11
	raise mstatus, TW|TVM|TSR
	unset => mstatus&TW|TVM|TSR=0
	set   => mstatus&TW|TVM|TSR=TW
	set user; wfi                       => illegal, from=U

test with machine mode alone, TW is zero
on RVB32I RVB64I
with priv_version=1.11
	raise mstatus, TW                   => mstatus&TW=0

test MPP never holds 2
	write mstatus, S<<11; write mstatus, 2<<11 | MIE    => mstatus&MPP|MIE=S<<11|MIE

test trap registers keep their bits
	write mscratch, -1; write mcause, -1; write mtval, -1; write mepc, -1    => mscratch=-1, mcause=-1, mtval=-1, mepc=-2
	write sscratch, -1; write scause, -1; write stval, -1; write sepc, -1    => sscratch=-1, scause=-1, stval=-1, sepc=-2
	write medeleg, -1; write mideleg, -1; write mie, -1; write mip, -1       => medeleg=0xb3ff, mideleg=0x222, mie=0xaaa, mip=0x222
	write mcounteren, -1; write scounteren, -1          => mcounteren=0xffffffff, scounteren=0xffffffff
	write stvec, -1; write mtvec, 0x102                 => stvec=-3, mtvec=0x100

test without C the epc registers are aligned
on RV32IM RV64G
	write mepc, -1; write sepc, 6       => mepc=-4, sepc=4

test bit 1 of the epc registers is writable while C is off, and only masked
on RV32GCN RV64GCN
	li a1, 0x107; .balign 4; csrci misa, 4; csrw mepc, a1; csrw sepc, a1; csrw uepc, a1    => mepc=0x104, sepc=0x104, uepc=0x104
	csrsi misa, 4                       => mepc=0x106, sepc=0x106, uepc=0x106
	.balign 4; csrci misa, 4; csrwi mepc, 0; csrsi mepc, 2; csrrs a0, sepc, zero; csrsi misa, 4    => mepc=2, a0=0x104, sepc=0x106

test sie and sip show delegated interrupts
	write mie, -1; write mip, -1        => sie=0, sip=0
	write sie, 0; write sip, 0          => mie=0xaaa, mip=0x222
	write mideleg, 0x22                 => sie=0x22, sip=0x22
	write sie, 0; write sip, 0          => mie=0xa88, mip=0x220

test satp keeps its fields
	rv32 write satp, -1                 => satp=-1
	rv64 write satp, 8<<60 | (1<<60 - 1)    => satp=8<<60|(1<<60-1)
	rv64 write satp, 9<<60 | 5; write satp, 10<<60 | 6; write satp, 1<<60    => satp=9<<60|5
	write satp, 0                       => satp=0

test ASID_bits
vary ASID_bits=3
	write satp, SATP | 0x1ff*ASID
	set   => satp=SATP|7*ASID
	unset => satp=SATP|0x1ff*ASID

test addressbits narrows satp and pmpaddr
vary addressbits=32
	write satp, SATP | (ASID-1); write pmpaddr0, -1
	set => satp=SATP|0xfffff, pmpaddr0=1<<30-1
	unset => satp=SATP|(ASID-1), pmpaddr0=1<<54-1

test Sv_modes
vary Sv_modes=0x200
	write satp, SATP
	set   => satp=0
	unset => satp=SATP
	rv64 write satp, 9<<60              => satp=9<<60
	write satp, 0                       => satp=0

test identity
vary mvendorid=0x11 marchid=0x22 mimpid=0x33 mhartid=0x44
	set   => mvendorid=0x11, marchid=0x22, mimpid=0x33, mhartid=0x44
	unset => mvendorid=0, marchid=0, mimpid=0, mhartid=0

test mtvec_is_ro
with mtvec=0x80000000
vary mtvec_is_ro=T
	write mtvec, 0x100
	set   => mtvec=0x80000000
	unset => mtvec=0x100

test tvec masks
on RV32GCN RV64GCN
vary mtvec_mask=0xfffff000 stvec_mask=0xf01 utvec_mask=0xf2
	write mtvec, 0x12345; write stvec, 0x12345; write utvec, 0x12347
	set   => mtvec=0x12000, stvec=0x301, utvec=0x40
	unset => mtvec=0x12345, stvec=0x12345, utvec=0x12345

test tvec_align applies in vectored mode
vary tvec_align=256
	write mtvec, 0x1235; write stvec, 0x1235
	set   => mtvec=0x1201, stvec=0x1201
	unset => mtvec=0x1235, stvec=0x1235
	write mtvec, 0x1234                 => mtvec=0x1234

test local_int_num
vary local_int_num=3
	write mie, -1; write mideleg, -1; write mip, -1     => mideleg=0x222, mip=0x222
	set   => mie=0x70aaa
	unset => mie=0xaaa

test local interrupts fill the register
with local_int_num=48
	write mie, -1                       => mie=-0x10000|0xaaa

test parameters without effect
vary enable_CSR_bus=T endian=little misa_MXL_mask=3
	write misa, 0x14112d                => misa=XLEN/32<<(XLEN-2)|0x14112d
	li a0, 0x0102; sh a0, 0(s0); lbu a0, 0(s0)    => a0=2
	csrr a0, 0x7c0                      => illegal

test misa turns extensions off and on under the same code
with mstatus_FS=1
	.balign 4; li a0, 3; jal square     => a0=9
	write misa, 0                       => misa&0x3ffffff=0x140100
	jal square                          => cause=2, epc=square
	amoor.w a0, a0, (s0)                => illegal
	flw fa0, 0(s0)                      => illegal
	csrr a0, fcsr                       => illegal
	write misa, -1                      => misa&0x3ffffff=0x14112d
	jal square                          => a0=81
	aside
	square: mul a0, a0, a0; ret

test C stays on when the next instruction would be misaligned
	.balign 4; li a0, 0x1004; c.nop; csrc misa, a0; c.nop    => misa&0x1004=0x1004
	write mepc, 6; li a1, 0; jal short; csrci misa, 4        => misa&4=0, mepc=4, a1=2
	la a2, short; jalr a2               => cause=2, epc=short
	jal . + 6                           => cause=0
	la a2, 1f + 2; csrsi misa, 4; csrw mepc, a2; csrci misa, 4; raise mstatus, MPP; mret; 1: li a1, 5    => a1=5
	aside
	short: c.addi a1, 1; c.addi a1, 1; ret

test d_requires_f
with priv_version=1.11
vary d_requires_f=T
	clear misa, 0x20
	set   => misa&0x28=0
	unset => misa&0x28=8

test from 1.11, clearing U clears S and N
on RV32GCN RV64GCN
with misa_Extensions_mask=0x142000
vary priv_version=1.11
	clear misa, 0x100000
	unset => misa&0x142000=0x42000
	set   => misa&0x142000=0
	raise misa, 0x142000                => misa&0x142000=0x142000

test D follows F when only F is writable
with misa_Extensions_mask=0x20
	write misa, 0                       => misa&0x3ffffff=0x141105
	write misa, 0x20                    => misa&0x3ffffff=0x14112d

test misa_Extensions selects the extensions
vary misa_Extensions=0x1004
	set   => misa&0x3ffffff=0x1104
	set   amoor.w a0, a0, (s0)          => illegal
	set   csrr a0, sstatus              => illegal
	unset => misa&0x3ffffff=0x14112d

test added letters
on RVB32I RVB64I
vary add_Extensions=MCSU add_Extensions_mask=M
	li a0, 3
	unset mul a0, a0, a0                => illegal, misa&0x3ffffff=0x100
	set   mul a0, a0, a0                => a0=9, misa&0x3ffffff=0x141104, sscratch=0
	set   write misa, 0                 => misa&0x3ffffff=0x140104

test removed letters
vary sub_Extensions=A sub_Extensions_mask=M
	set   => misa&0x3ffffff=0x14112c
	write misa, 0
	set   => misa&0x3ffffff=0x141100
	unset => misa&0x3ffffff=0x140100

test presence follows misa
on RV32GCN RV64GCN
	csrr a0, uscratch; clear misa, 1<<13
	csrr a0, uscratch                   => illegal
	csrr a0, sideleg                    => illegal
	uret                                => illegal
