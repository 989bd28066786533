# Virtual memory. "map N, FRAME, FLAGS" sets the entry for page N from VIRTUAL,
# which s1 holds.

test pages are translated
paged
	paging; map 0, DATA+PAGE, RW; map 1, DATA, RW; poke DATA+8, 0x11; poke DATA+PAGE+8, 0x22; supervisor
	li a2, VIRTUAL+PAGE; lw a0, 8(s1); lw a1, 8(a2)     => a0=0x22, a1=0x11
	sw a0, 12(a2); lw a1, 12(s0)                        => a1=0x22
	li a2, VIRTUAL+2*PAGE; lw a0, -4(a2)
	lw a0, 4(a2)                        => cause=13, tval=VIRTUAL+2*PAGE+4
	sb a0, 1(a2)                        => cause=15, tval=VIRTUAL+2*PAGE+1
	jalr a2                             => cause=12, epc=VIRTUAL+2*PAGE, tval=VIRTUAL+2*PAGE

test frames above 4 GiB
paged
	paging; map 0, 0x300000000, RWX; map 1, 0, RW; supervisor; li a2, VIRTUAL+PAGE
	li a0, 0x8067; sw a0, 0(s1); sw zero, 0(a2); fence.i; jalr s1; lw a1, 0(s1)    => a1=0x8067

test high virtual addresses
paged
	paging; map 0, DATA, RW; map 1, CODE, RX; poke DATA, 0x33
	sv32 poke GIGA + 0xffc, LEAF>>2 | V; li a1, -1<<22
	sv39 poke GIGA + 0xff8, MIDDLE>>2 | V; li a1, -1<<30
	sv48 poke TERA + 0x800, GIGA>>2 | V; li a1, -1<<47 | VIRTUAL
	supervisor; lw a0, 0(a1)            => a0=0x33
	li a2, PAGE; add a2, a2, a1; jalr a2; sub a0, a0, a1    => a0=PAGE
	aside
	.org CODE; auipc a0, 0; ret

test an address must be sign-extended
on RV64GC
paged
	paging; map 0, DATA, RWX; supervisor; lw a0, 0(s1); sw a0, 0(s1)
	li a1, 1<<SV | VIRTUAL; lw a0, 0(a1)        => cause=13, tval=1<<SV|VIRTUAL
	li a1, 1<<63 | VIRTUAL; sw a0, 0(a1)        => cause=15, tval=1<<63|VIRTUAL
	li a1, -1<<SV | VIRTUAL; jalr a1            => cause=12, epc=-1<<SV|VIRTUAL, tval=-1<<SV|VIRTUAL

test superpages
paged
	paging; poke LEAF_POINTER, 0x80000000>>2 | RW; poke DATA, 0x44; supervisor
	li a1, VIRTUAL + DATA - 0x80000000; lw a0, 0(a1)    => a0=0x44
	poke LEAF_POINTER, 0x80001000>>2 | RW; sfence.vma s1
	lw a0, 0(a1)                        => cause=13
	rv64 poke GIGA + 8, 0x80000000>>2 | RW; sfence.vma; lw a0, 0(a1)    => a0=0x44
	rv64 poke GIGA + 8, 0x80200000>>2 | RW; sfence.vma; lw a0, 0(a1)    => cause=13
	sv48 poke TERA + 8, RW; sfence.vma; li a1, 1<<39 | DATA; lw a0, 0(a1)    => a0=0x44
	sv48 poke TERA + 8, 1<<30>>2 | RW; sfence.vma; lw a0, 0(a1)              => cause=13

test malformed entries fault
paged
	paging; supervisor
	map 0, DATA, RW&^V; sfence.vma; lw a0, 0(s1)        => cause=13
	map 0, DATA, RW&^R; sfence.vma; sw a0, 0(s1)        => cause=15
	map 0, DATA, RWX&^R; sfence.vma; jalr s1            => cause=12, epc=VIRTUAL
	map 0, LEAF, V; sfence.vma; lw a0, 0(s1)            => cause=13
	map 0, DATA, RW; poke LEAF_POINTER, LEAF>>2; sfence.vma; lw a0, 0(s1)        => cause=13
	poke LEAF_POINTER, LEAF>>2 | V|W; sfence.vma; lw a0, 0(s1)                   => cause=13

test reserved bits of an entry are ignored before 1.12
paged
	paging; poke DATA, 5; poke LEAF, DATA>>2 | RW | 0x300 | 1<<54; poke LEAF_POINTER, LEAF>>2 | V|A|D|USER; supervisor
	lw a0, 0(s1)                        => a0=5

test each permission
paged
	paging; map 0, CODE, V|R|A|D; map 1, CODE, V|X|A|D; li a1, VIRTUAL+PAGE; supervisor
	lw a0, 0(s1); jalr a1               => a0=1
	sw a0, 64(s1)                       => cause=15, tval=VIRTUAL+64
	amoor.w a0, a0, (s1)                => cause=15, tval=VIRTUAL
	jalr s1                             => cause=12, epc=VIRTUAL
	lr.w a0, (a1)                       => cause=13
	amoor.w a0, a0, (a1)                => cause=15
	aside
	.org CODE; li a0, 1; ret

test MXR acts without a fence
paged
	paging; map 0, DATA, V|X|A; poke DATA, 6; supervisor
	jal load                            => cause=13, epc=load
	raise sstatus, MXR; jal load        => a0=6
	clear sstatus, MXR; jal load        => cause=13, epc=load
	aside
	load: lw a0, 0(s1); ret

test SUM and the mode act without a fence
paged
	paging; map 0, DATA, RW|USER; map 1, DATA, RW; poke DATA, 6; li a1, VIRTUAL+PAGE; user
	jal load; sw a0, 0(s1)              => a0=6
	machine; supervisor; sw a0, 0(a1); lw a0, 0(a1)
	jal load                            => cause=13, epc=load
	sw a0, 0(s1)                        => cause=15
	raise sstatus, SUM; jal load; sw a0, 0(s1)
	clear sstatus, SUM; jal load        => cause=13, epc=load
	raise sstatus, SUM; machine; user
	lw a0, 0(a1)                        => cause=13, from=U
	sw a0, 0(a1)                        => cause=15
	aside
	load: lw a0, 0(s1); ret

test who may run a user page
paged
vary priv_version=1.11
	paging; map 0, CODE, RX|USER; map 1, CODE, RX; li a1, VIRTUAL+PAGE; user; jalr s1
	machine; supervisor; jalr a1
	jalr s1                             => cause=12, epc=VIRTUAL
	raise sstatus, SUM; li a0, 0
	set   jalr s1                       => cause=12, epc=VIRTUAL
	unset jalr s1                       => a0=1
	clear sstatus, SUM; jalr s1         => cause=12, epc=VIRTUAL
	machine; user
	jalr a1                             => cause=12, epc=VIRTUAL+PAGE
	aside
	.org CODE; li a0, 1; ret

test MPRV translates loads and stores in M, and never fetches
paged
	paging; map 0, DATA, RW; poke DATA, 7; poke VIRTUAL, 8; li a0, 0x8067; sw a0, 4(s1)
	jal load                                        => a0=8
	write mstatus, MPRV|S<<11; jal load             => a0=7
	jalr ra, 4(s1)
	write mstatus, MPRV|MPP; jal load               => a0=8
	write mstatus, MPRV|U<<11; la gp, 1f; jal load; 1: write mstatus, 0    => cause=13, epc=load, from=M
	write mstatus, MPRV; supervisor; jal load       => a0=7
	aside
	load: lw a0, 0(s1); ret

test a clear A bit
paged
vary updatePTEA=T
	paging; map 0, DATA, RW&^A; map 1, CODE, RX&^A; li a1, VIRTUAL+PAGE; li a2, LEAF; supervisor
	unset lw a0, 0(s1)                  => cause=13
	unset sw a0, 0(s1)                  => cause=15
	unset jalr a1                       => cause=12, epc=VIRTUAL+PAGE
	set   lw a0, 0(s1); jalr a1
	lbu a0, 0(a2); lbu a1, XBYTES(a2); li a2, LEAF_POINTER; lbu a2, 0(a2)    => a2=V
	set   => a0=RW, a1=RX
	unset => a0=RW&^A, a1=RX&^A
	aside
	.org CODE; ret

test a cached read does not let a store skip the D bit
paged
vary updatePTED=T
	paging; map 0, DATA, RW&^D; map 1, DATA, RW&^D; li a1, VIRTUAL+PAGE; li a2, LEAF; supervisor
	lw a0, 0(s1); lr.w a0, (s1); lbu a0, 0(a2)          => a0=RW&^D
	unset lw a0, 0(s1); sw a0, 0(s1)    => cause=15
	unset amoor.w a0, a0, (a1)          => cause=15
	set   lw a0, 0(s1); sw a0, 0(s1); amoor.w a0, a0, (a1)
	lbu a0, 0(a2); lbu a1, XBYTES(a2)
	set   => a0=RW, a1=RW
	unset => a0=RW&^D, a1=RW&^D

test a refused store sets no D bit
paged
with updatePTEA=T updatePTED=T
	paging; map 0, DATA, V|R; li a2, LEAF; supervisor
	sw a0, 0(s1)                        => cause=15
	lbu a0, 0(a2)                       => a0&D=0

test a permission miss walks again
paged
	paging; map 0, DATA, V|R|A; poke DATA, 1; supervisor; lw a0, 0(s1)
	map 0, DATA, RW; sw zero, 0(s1); lw a0, 0(s0)       => a0=0

test a misaligned access across pages
paged
with unaligned=T
	paging; map 0, DATA+PAGE, RW; map 1, DATA, RW; li a1, VIRTUAL+PAGE; li a2, DATA+2*PAGE; li a3, 0x44332211; supervisor
	sw a3, -1(a1); lbu a0, -1(a2); lhu a4, 0(s0); lw a5, -1(a1)    => a0=0x11, a4=0x3322, a5=0x44332211
	map 1, DATA, 0; sfence.vma a1
	lw a0, -2(a1)                       => cause=13, tval=VIRTUAL+PAGE, a0=0x11
	sw a0, -3(a1)                       => cause=15, tval=VIRTUAL+PAGE
	lw a0, -2(s1)                       => cause=13, tval=VIRTUAL-2

test an instruction across pages
paged
	paging; map 0, CODE, RX; map 1, CODE+2*PAGE, RX; li a1, VIRTUAL+PAGE; supervisor
	jalr ra, -4(a1)                                     => a0=0x21
	map 1, CODE+PAGE, RX; sfence.vma a1; jalr ra, -4(a1)    => a0=0x11
	map 1, CODE, 0; sfence.vma a1; jalr ra, -4(a1)      => cause=12, epc=VIRTUAL+PAGE-2, tval=VIRTUAL+PAGE, a0=1
	aside
	.org CODE+PAGE-4; c.li a0, 1; addi a0, a0, 0x10; ret
	.org CODE+2*PAGE; .half 0x0205; ret

test a fetch fault ahead is no trap until it is reached
paged
with updatePTEA=T
	paging; map 0, CODE, RX; li a1, VIRTUAL+PAGE; li a2, LEAF; supervisor
	jalr ra, -2(a1); li a0, 0; jalr ra, -12(a1)         => a0=1
	jalr ra, -12(a1)                    => a0=2
	map 0, CODE+PAGE, RX; sfence.vma
	jalr ra, -4(a1)                     => cause=12, epc=VIRTUAL+PAGE, tval=VIRTUAL+PAGE, a0=3
	map 1, CODE, RX&^A; sfence.vma; jalr ra, -12(a1); lbu a0, XBYTES(a2)    => a0=RX&^A
	aside
	.org CODE+PAGE-12; addi a0, a0, 1; beqz a0, CODE+PAGE; c.nop; c.jr ra
	.org CODE+2*PAGE-12; beqz a0, CODE+2*PAGE; ret; addi a0, a0, 1

test PMP checks the walk as S, and reports the original access
paged
with updatePTEA=T
	paging; map 0, DATA, RWX; map 1, DATA, RW&^A; write pmpaddr0, LEAF>>2 | 0x1ff; write pmpcfg0, NAPOT; supervisor
	lw a0, 0(s1)                        => cause=5, tval=VIRTUAL
	sw a0, 4(s1)                        => cause=7, tval=VIRTUAL+4
	jalr s1                             => cause=1, epc=VIRTUAL, tval=VIRTUAL
	machine; write pmpcfg0, NAPOT|PR; supervisor; sw a0, 0(s1); li a1, VIRTUAL+PAGE
	lw a0, 0(a1)                        => cause=5, tval=VIRTUAL+PAGE

test PMP checks the physical address and reports the virtual one
paged
	paging; map 0, DATA, RW; write pmpaddr0, DATA>>2 + 1; supervisor; lw a0, 4(s1)
	machine; write pmpcfg0, NA4; supervisor; lw a0, 0(s1)
	lw a0, 4(s1)                        => cause=5, tval=VIRTUAL+4

test every form of sfence.vma reaches code and data
paged
	paging; write satp, SATP | 3*ASID; map 0, CODE, RX; li a2, 3; addi a3, s1, 0x7ff; supervisor; jal both    => a0=1, a1=0x00100513
	map 0, CODE+PAGE, RX; sfence.vma; jal both          => a0=2, a1=0x00200513
	map 0, CODE, RX; sfence.vma a3; jal both            => a0=1, a1=0x00100513
	map 0, CODE+PAGE, RX; sfence.vma zero, a2; jal both => a0=2, a1=0x00200513
	map 0, CODE, RX|G; sfence.vma a3, a2; jal both      => a0=1, a1=0x00100513
	map 0, CODE+PAGE, RX; sfence.vma a3; jal both       => a0=2, a1=0x00200513
	map 0, CODE+PAGE, V|R|A; sfence.vma a3; jal both    => cause=12, epc=VIRTUAL
	aside
	both: lw a1, 0(s1); jr s1
	.org CODE; li a0, 1; ret
	.org CODE+PAGE; li a0, 2; ret

test a direct jump follows the mapping of its target
paged
	paging; map 0, CODE, RX; map 1, CODE+PAGE, RX; li a1, VIRTUAL+PAGE; supervisor; jalr s1    => a0=1
	map 1, CODE+2*PAGE, RX; sfence.vma a1; jalr s1      => a0=2
	map 1, CODE, 0; sfence.vma a1; jalr s1              => cause=12, epc=VIRTUAL+PAGE
	aside
	.org CODE; j . + PAGE
	.org CODE+PAGE; li a0, 1; ret
	.org CODE+2*PAGE; li a0, 2; ret

test running code may remap itself
paged
	paging; map 0, CODE, RX; li a1, LEAF; li a2, (CODE+PAGE)>>2 | RX; supervisor; jalr s1    => a0=2
	aside
	.org CODE; sx a2, 0(a1); sfence.vma; li a0, 1; ret
	.org CODE+PAGE; sx a2, 0(a1); sfence.vma; li a0, 2; ret

test one frame runs at two addresses
paged
	paging; map 0, CODE, RX; map 1, CODE, RX; li a1, VIRTUAL+PAGE; li a2, CODE; supervisor
	jalr s1                             => a0=VIRTUAL
	jalr a1                             => a0=VIRTUAL+PAGE
	jalr a2                             => a0=CODE
	aside
	.org CODE; auipc a0, 0; ret

test address spaces with their own ASIDs need no fence
on RV32GC RV64GC
	.equ OTHER, LEAF + 4*PAGE
	paging; map 0, CODE, RX; poke PROGRAM_ENTRY - GIGA + OTHER, 0x80000000>>2 | RWX
	rv32 poke OTHER + 0x400, 0x80400000>>2 | RX
	rv64 poke OTHER + 8, (OTHER+PAGE)>>2 | V; poke OTHER+PAGE, 0x80400000>>2 | RX
	li a2, SATP | ASID; li a3, SATP + 2 | 2*ASID; supervisor
	csrw satp, a2; jal both             => a0=1, a1=0x00100513
	csrw satp, a3; jal both             => a0=2, a1=0x00200513
	csrw satp, a2; jal both             => a0=1, a1=0x00100513
	csrw satp, zero; jal both           => a0=3, a1=0x00300513
	aside
	both: lw a1, 0(s1); jr s1
	.org CODE; li a0, 1; ret
	.org 0x80400000; li a0, 2; ret
	.org VIRTUAL; li a0, 3; ret

test a store through one address changes the code at another
paged
	paging; map 0, CODE, RX; map 1, CODE, RW; li a1, VIRTUAL+PAGE; supervisor
	li a2, 0x00100513; sw a2, 0(a1); jalr s1    => a0=1
	li a2, 0x00200513; sw a2, 0(a1); jalr s1    => a0=2
	aside
	.org CODE; nop; ret

test a translation stays until its fence, whatever else is used
paged
	.equ FAR, VIRTUAL + 0x1000000
	paging; map 0, DATA, RW; map 1, CODE, RX; poke DATA, 1; poke DATA+PAGE, 2; li a1, VIRTUAL+PAGE; li a2, FAR; li a3, FAR+PAGE
	rv32 poke LEAF_POINTER + 4*XBYTES, 0x80400000>>2 | RX
	rv64 poke LEAF_POINTER + 8*XBYTES, 0x80400000>>2 | RX
	supervisor; lw a4, 0(s1); jalr a1                   => a4=1, a0=1
	map 0, DATA+PAGE, RW; map 1, CODE+PAGE, RX; lw a4, 0(a2); jalr a3    => a0=3
	lw a4, 0(s1); jalr a1                               => a4=1, a0=1
	lw a4, 0(a2); jalr a3; sfence.vma s1; sfence.vma a1
	lw a4, 0(s1); jalr a1                               => a4=2, a0=2
	aside
	.org CODE; li a0, 1; ret
	.org CODE+PAGE; li a0, 2; ret
	.org 0x80400000+PAGE; li a0, 3; ret
