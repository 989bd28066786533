# This code surrounds every directed case. It uses no compressed instruction and no
# register above x15, so that it runs on every variant.

.equ ONES, -1 >> (64-XLEN); .equ MIN, 1 << (XLEN-1); .equ INTERRUPT, MIN
.equ U, 0; .equ S, 1; .equ M, 3

# mstatus
.equ UIE, 1; .equ SIE, 2; .equ MIE, 8; .equ UPIE, 0x10; .equ SPIE, 0x20; .equ MPIE, 0x80; .equ SPP, 0x100
.equ MPP, 0x1800; .equ FS, 0x6000; .equ MPRV, 1<<17; .equ SUM, 1<<18; .equ MXR, 1<<19
.equ TVM, 1<<20; .equ TW, 1<<21; .equ TSR, 1<<22; .equ SD, MIN; .equ XL, 0xa00000000

# fflags, and bit patterns of floating-point values
.equ NX, 1; .equ UF, 2; .equ OF, 4; .equ DZ, 8; .equ NV, 16
.equ BOX, -1 << 32; .equ NAN_S, BOX | 0x7fc00000; .equ NAN_D, 0x7ff8 << 48

# pmpcfg
.equ PR, 1; .equ PW, 2; .equ PX, 4; .equ TOR, 8; .equ NA4, 0x10; .equ NAPOT, 0x18; .equ LOCK, 0x80

# Page-table entries
.equ V, 1; .equ R, 2; .equ W, 4; .equ X, 8; .equ USER, 0x10; .equ G, 0x20; .equ A, 0x40; .equ D, 0x80
.equ RW, V|R|W|A|D; .equ RX, V|R|X|A; .equ RWX, RW|X

# Memory. s0 starts at DATA, and s1 at VIRTUAL.
.equ PAGE, 0x1000; .equ SCRATCH, 0x8000c000; .equ DATA, 0x80010000; .equ CODE, 0x80020000; .equ VIRTUAL, 0x40000000
.equ LEAF, 0x80030000; .equ MIDDLE, LEAF + PAGE; .equ GIGA, LEAF + 2*PAGE; .equ TERA, LEAF + 3*PAGE
.equ ROOT, GIGA + SV/48*PAGE
.equ ASID, 1 << (XLEN/32*22)
.equ SATP, (2 - XLEN/32)<<31 | (XLEN/64)*(8 + SV/48)<<60 | ROOT>>12
# These are the addresses of the entry that points to LEAF, and of the one that maps the program.
.equ LEAF_POINTER, (XLEN/64)*MIDDLE + (2 - XLEN/32)*(GIGA + 0x400)
.equ PROGRAM_ENTRY, GIGA + (XLEN/64)*16 + (2 - XLEN/32)*0x800

.org 0x80000000
m_handler:
	addi t0, gp, -1; beqz t0, stay
	li t0, M; jal t2, new_record
	csrr t0, mcause; sx t0, 8(t1); csrr t0, mepc; sx t0, 16(t1); csrr t0, mtval; sx t0, 24(t1)
	csrr t0, mstatus; srli t0, t0, 11; andi t0, t0, 3; sx t0, 32(t1)
	beqz gp, finish
	csrr t0, mcause; bgez t0, 1f
	li t1, 1; sll t1, t1, t0; csrc mie, t1    # An interrupt is masked, not cleared.
1:	csrw mepc, gp; li gp, 0; mret
stay:	li gp, 0; csrr t0, mepc; jalr zero, 4(t0)

s_handler:
	li t0, S; jal t2, new_record
	csrr t0, scause; sx t0, 8(t1); csrr t0, sepc; sx t0, 16(t1); csrr t0, stval; sx t0, 24(t1)
	csrr t0, sstatus; srli t0, t0, 8; andi t0, t0, 1; sx t0, 32(t1)
	beqz gp, finish
	csrr t0, scause; bgez t0, 1f
	li t1, 1; sll t1, t1, t0; csrc sie, t1
1:	csrw sepc, gp; li gp, 0; sret

u_handler:
	li t0, U; jal t2, new_record
	csrr t0, ucause; sx t0, 8(t1); csrr t0, uepc; sx t0, 16(t1); csrr t0, utval; sx t0, 24(t1); sx zero, 32(t1)
	beqz gp, finish
	csrr t0, ucause; bgez t0, 1f
	li t1, 1; sll t1, t1, t0; csrc uie, t1
1:	csrw uepc, gp; li gp, 0; uret

# This starts the record of a trap that was taken in mode t0, and returns its address in t1.
new_record:
	la t1, traps_end; sx t0, 8(t1)
	lx t0, 0(t1); addi t0, t0, 40; sx t0, 0(t1)
	lx t1, 8(t1); sx t1, -40(t0); addi t1, t0, -40
	jr t2

# This goes on at t2 in mode t0. Under paging, it sets the U bit of the program's page to suit.
descend:
	li t1, MPP; csrc mstatus, t1; slli t1, t0, 11; csrs mstatus, t1; csrw mepc, t2
	la t1, is_paged; lx t1, 0(t1); beqz t1, 1f
	xori t0, t0, 1; slli t0, t0, 4; li t1, 0x80000000>>2 | RWX; or t0, t0, t1
	li t1, PROGRAM_ENTRY; sx t0, 0(t1); sfence.vma t2
1:	mret

start_paging:
	li t1, LEAF; sx zero, 0(t1); sx zero, XBYTES(t1); sx zero, 2*XBYTES(t1)
	li t1, TERA; li t0, GIGA>>2 | V; sx t0, 0(t1)
	li t1, GIGA + 8; li t0, MIDDLE>>2 | V; sx t0, 0(t1)
	li t1, LEAF_POINTER; li t0, LEAF>>2 | V; sx t0, 0(t1)
	li t1, PROGRAM_ENTRY; li t0, 0x80000000>>2 | RWX; sx t0, 0(t1)
	la t1, is_paged; sx t0, 0(t1)
	li t0, SATP; csrw satp, t0
	jr t2

finish:
done:	j done

.org SCRATCH + 16
traps_end: .zero 16
is_paged: .zero 8

# PMP entry 15, where there is one, allows everything.
.org 0x80001000
_start:
	li tp, VALUES; li s0, DATA; li s1, VIRTUAL
	la t1, traps_end; li t0, TRAPS; sx t0, 0(t1); sx zero, 16(t1)
	la t0, m_handler; csrw mtvec, t0
	li t0, -1; csrw pmpaddr15, t0; li t0, (NAPOT|PR|PW|PX) << (XLEN-8); csrw pmpcfg2 + 32/XLEN, t0
