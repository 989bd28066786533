# F and D. "csrrw a5, fflags, zero" collects the flags and clears them.

test arithmetic makes the canonical NaN
with mstatus_FS=1
	single fa1, 0xffc12345; single fa2, 0x7f812345; single fa3, 0x7f800000; single fa4, 0
	fadd.s fa0, fa1, fa1; csrrw a5, fflags, zero            => fa0=NAN_S, a5=0
	fmul.s fa0, fa2, fa3; csrrw a5, fflags, zero            => fa0=NAN_S, a5=NV
	fsub.s fa0, fa3, fa3; csrrw a5, fflags, zero            => fa0=NAN_S, a5=NV
	fdiv.s fa0, fa4, fa4; csrrw a5, fflags, zero            => fa0=NAN_S, a5=NV
	fmadd.s fa0, fa3, fa4, fa1; csrrw a5, fflags, zero      => fa0=NAN_S, a5=NV
	fcvt.d.s fa0, fa1; csrrw a5, fflags, zero               => fa0=NAN_D, a5=0
	fcvt.d.s fa0, fa2; csrrw a5, fflags, zero               => fa0=NAN_D, a5=NV
	double fa1, 0xfff8000000000123; double fa2, 0xbff0<<48
	fadd.d fa0, fa1, fa2; csrrw a5, fflags, zero            => fa0=NAN_D, a5=0
	fsqrt.d fa0, fa2; csrrw a5, fflags, zero                => fa0=NAN_D, a5=NV
	fnmadd.d fa0, fa2, fa2, fa1; fcvt.s.d fa3, fa1          => fa0=NAN_D, fa3=NAN_S

test moves and sign injection keep payloads
with mstatus_FS=1
	single fa1, 0xff812345; double fa2, 0x7ff0000000000123
	fmv.s fa0, fa1; fabs.s fa3, fa1; fmv.x.w a0, fa1        => fa0=BOX|0xff812345, fa3=BOX|0x7f812345, a0=BOX|0xff812345
	fneg.d fa0, fa2; fsgnjx.d fa3, fa2, fa0                 => fa0=0xfff0000000000123, fa3=0xfff0000000000123
	fsw fa1, 0(s0); flw fa0, 0(s0)                          => fa0=BOX|0xff812345, fflags=0
	rv64 fmv.x.d a0, fa2; fmv.d.x fa0, a0                   => fa0=0x7ff0000000000123

test a badly boxed single is the canonical NaN
with mstatus_FS=1
	double fa1, 0xfffffffebf800000; single fa2, 0xbf800000
	fadd.s fa0, fa1, fa2; fcvt.d.s fa3, fa1                 => fa0=NAN_S, fa3=NAN_D
	fmv.s fa0, fa1; fsgnj.s fa3, fa2, fa1; fsgnj.s fa4, fa1, fa2    => fa0=NAN_S, fa3=BOX|0x3f800000, fa4=BOX|0xffc00000
	fmadd.s fa0, fa2, fa2, fa1; fsqrt.s fa3, fa1            => fa0=NAN_S, fa3=NAN_S
	fclass.s a0, fa1; feq.s a1, fa1, fa2; fmax.s fa0, fa1, fa2    => a0=0x200, a1=0, fa0=BOX|0xbf800000, fflags=0
	fmv.x.w a0, fa1; fsw fa1, 0(s0); lw a1, 0(s0)           => a0=BOX|0xbf800000, a1=BOX|0xbf800000
	fcvt.w.s a0, fa1                                        => a0=0x7fffffff, fflags=NV
	fclass.d a0, fa2                                        => a0=0x200

test without D singles need no box
with mstatus_FS=1 sub_Extensions=D
	li a0, 0x40000000; fmv.w.x fa1, a0; fmul.s fa0, fa1, fa1; fmv.x.w a0, fa0    => a0=0x40800000
	fadd.s fa0, fa7, fa1; fmv.x.w a0, fa0                   => a0=0x40000000
	fld fa0, 0(s0)                                          => illegal
	fcvt.s.d fa0, fa0                                       => illegal
	c.fld fa0, 0(s0)                                        => illegal

test conversion to integers saturates
with mstatus_FS=1
	double fa1, 0x41dfffffffe00000    # 2^31 - 0.5
	fcvt.w.d a0, fa1, rtz; csrrw a5, fflags, zero           => a0=0x7fffffff, a5=NX
	fcvt.w.d a0, fa1, rne; csrrw a5, fflags, zero           => a0=0x7fffffff, a5=NV
	fcvt.wu.d a0, fa1, rne; csrrw a5, fflags, zero          => a0=-0x80000000, a5=NX
	double fa1, 0xc1e0000000100000    # -2^31 - 0.5
	fcvt.w.d a0, fa1, rne; csrrw a5, fflags, zero           => a0=-0x80000000, a5=NX
	fcvt.w.d a0, fa1, rmm; csrrw a5, fflags, zero           => a0=-0x80000000, a5=NV
	single fa1, 0xbf000000            # -0.5
	fcvt.wu.s a0, fa1, rtz; csrrw a5, fflags, zero          => a0=0, a5=NX
	fcvt.wu.s a0, fa1, rdn; csrrw a5, fflags, zero          => a0=0, a5=NV
	single fa1, 0xffc00000; single fa2, 0xff800000; single fa3, 0xcf000000
	fcvt.w.s a0, fa1; fcvt.wu.s a1, fa1; fcvt.w.s a2, fa2; csrrw a5, fflags, zero    => a0=0x7fffffff, a1=-1, a2=-0x80000000, a5=NV
	fcvt.w.s a0, fa3; csrrw a5, fflags, zero                => a0=-0x80000000, a5=0
	rv64 fcvt.l.s a0, fa1; fcvt.lu.s a1, fa1; fcvt.l.s a2, fa2; fcvt.lu.s a3, fa2    => a0=MIN-1, a1=-1, a2=MIN, a3=0
	rv64 csrwi fflags, 0; double fa1, 0x43e0<<48            # 2^63
	rv64 fcvt.lu.d a0, fa1; csrrw a5, fflags, zero          => a0=MIN, a5=0
	rv64 fcvt.l.d a0, fa1; csrrw a5, fflags, zero           => a0=MIN-1, a5=NV

test conversion from integers
with mstatus_FS=1
	li a0, -1; fcvt.d.w fa0, a0; fcvt.d.wu fa1, a0          => fa0=0xbff0<<48, fa1=0x41efffffffe00000, fflags=0
	fcvt.s.wu fa0, a0, rne; fcvt.s.wu fa1, a0, rtz          => fa0=BOX|0x4f800000, fa1=BOX|0x4f7fffff, fflags=NX
	fcvt.d.w fa0, zero, rdn                                 => fa0=0
	rv64 li a0, 0x500000003; fcvt.s.w fa0, a0; fcvt.d.wu fa1, a0    => fa0=BOX|0x40400000, fa1=0x4008<<48
	rv64 li a0, MIN|0x401; fcvt.d.lu fa0, a0, rne           => fa0=0x43e0000000000001

test fmin and fmax
with mstatus_FS=1
vary user_version=2.3
	single fa1, 0; single fa2, 0x80000000; single fa3, 0x7fc00001; single fa4, 0x7f800001; single fa5, 0x3f800000
	fmin.s fa0, fa1, fa2; fmax.s fa6, fa1, fa2              => fa0=BOX|0x80000000, fa6=BOX
	fmin.s fa0, fa2, fa1; fmax.s fa6, fa2, fa1
	set   => fa0=BOX|0x80000000, fa6=BOX
	unset => fa0=BOX, fa6=BOX|0x80000000
	fmin.s fa0, fa3, fa5; fmax.s fa6, fa5, fa3; fmax.s fa7, fa3, fa3    => fa0=BOX|0x3f800000, fa6=BOX|0x3f800000, fa7=NAN_S, fflags=0
	fmin.s fa0, fa4, fa5                                    => fflags=NV
	set   => fa0=BOX|0x3f800000
	unset => fa0=NAN_S
	double fa1, 0x7ff0000000000001; double fa2, 0x4000<<48; fmax.d fa0, fa2, fa1
	set   => fa0=0x4000<<48
	unset => fa0=NAN_D

test comparisons with NaN
with mstatus_FS=1
	double fa1, NAN_D; double fa2, 0x7ff0000000000001; double fa3, 0; double fa4, 1<<63
	feq.d a0, fa1, fa1; csrrw a5, fflags, zero              => a0=0, a5=0
	feq.d a0, fa2, fa3; csrrw a5, fflags, zero              => a0=0, a5=NV
	flt.d a0, fa1, fa3; csrrw a5, fflags, zero              => a0=0, a5=NV
	fle.d zero, fa3, fa1; csrrw a5, fflags, zero            => a5=NV
	feq.d a0, fa3, fa4; flt.d a1, fa4, fa3; fle.d a2, fa3, fa4    => a0=1, a1=0, a2=1, fflags=0

test a tie in all five rounding modes
with mstatus_FS=1
	single fa1, 0x3f800000; single fa2, 0x33800000    # 1 and 2^-24
	fadd.s fa0, fa1, fa2, rne; fadd.s fa3, fa1, fa2, rtz; fadd.s fa4, fa1, fa2, rdn    => fa0=BOX|0x3f800000, fa3=BOX|0x3f800000, fa4=BOX|0x3f800000
	fadd.s fa0, fa1, fa2, rup; fadd.s fa3, fa1, fa2, rmm    => fa0=BOX|0x3f800001, fa3=BOX|0x3f800001
	fsub.s fa0, fa1, fa1, rdn; fsub.s fa3, fa1, fa1, rup    => fa0=BOX|0x80000000, fa3=BOX

test the same code follows frm
with mstatus_FS=1
	double fa1, 0xbff0<<48; double fa2, 0xbca0<<48; double fa3, 0x4004<<48    # -1, -2^-53 and 2.5
	csrwi frm, rne; jal round           => fa0=0xbff0000000000000, a0=2
	csrwi frm, rtz; jal round           => fa0=0xbff0000000000000, a0=2
	csrwi frm, rdn; jal round           => fa0=0xbff0000000000001, a0=2
	csrwi frm, rup; jal round           => fa0=0xbff0000000000000, a0=3
	csrwi frm, rmm; jal round           => fa0=0xbff0000000000001, a0=3
	csrwi frm, 5; jal round             => cause=2, epc=round
	aside
	round: fadd.d fa0, fa1, fa2; fcvt.w.d a0, fa3; ret

test tininess is judged after rounding
with mstatus_FS=1
	double fa1, 0x380ffffff0000000    # 2^-126 * (1 - 2^-25)
	fcvt.s.d fa0, fa1, rne; csrrw a5, fflags, zero          => fa0=BOX|0x00800000, a5=NX
	fcvt.s.d fa0, fa1, rtz; csrrw a5, fflags, zero          => fa0=BOX|0x007fffff, a5=UF|NX
	single fa1, 0x00800000; single fa2, 0x3f000000; single fa3, 0x3f7fffff
	fmul.s fa0, fa1, fa2; csrrw a5, fflags, zero            => fa0=BOX|0x00400000, a5=0
	fmul.s fa0, fa1, fa3; csrrw a5, fflags, zero            => fa0=BOX|0x00800000, a5=UF|NX

test overflow and division by zero
with mstatus_FS=1
	double fa1, 0x7fefffffffffffff; double fa2, 1<<63
	fadd.d fa0, fa1, fa1; fadd.d fa3, fa1, fa1, rtz         => fa0=0x7ff0<<48, fa3=0x7fefffffffffffff, fflags=OF|NX
	fdiv.d fa0, fa1, fa2                                    => fa0=0xfff0<<48, fflags=DZ|OF|NX

test fused operations round once, and nothing else fuses
with mstatus_FS=1
	double fa1, 0x3ff0000000000001; double fa2, 0x3ff0000000000002    # 1 + 2^-52 and 1 + 2^-51
	fmsub.d fa0, fa1, fa1, fa2; fnmsub.d fa3, fa1, fa1, fa2 => fa0=0x397<<52, fa3=0xb97<<52, fflags=0
	fmul.d fa0, fa1, fa1; fsub.d fa0, fa0, fa2              => fa0=0, fflags=NX
	double fa1, 0; double fa2, 1<<63
	fnmadd.d fa0, fa1, fa1, fa2; fnmadd.d fa3, fa1, fa1, fa1    => fa0=0, fa3=1<<63

test reserved rounding modes are illegal
with mstatus_FS=1
	fadd.s fa0, fa0, fa0, 5             => illegal
	fmadd.d fa0, fa0, fa0, fa0, 6       => illegal
	fcvt.d.w fa0, zero, 5               => illegal, mstatus&FS=0x2000
	csrwi frm, 7
	fcvt.d.s fa0, fa0                   => illegal
	fcvt.w.d zero, fa0                  => illegal
	fadd.d fa0, fa0, fa0, rne; fmin.d fa0, fa0, fa0; feq.d a0, fa0, fa0    => a0=1, frm=7

test fcsr holds frm and fflags
with mstatus_FS=1
	write fcsr, -1                      => fcsr=0xff, frm=7, fflags=0x1f
	write fflags, 0xe2                  => fcsr=0xe2
	write frm, 0x19                     => fcsr=0x22

test with FS off the unit is illegal
	fadd.s fa0, fa0, fa0                => illegal
	flw fa0, 0(s0)                      => illegal
	c.fsd fa0, 0(s0)                    => illegal
	fmv.x.w a0, fa0                     => illegal
	csrr a0, fflags                     => illegal
	csrwi frm, 0                        => illegal
	csrr a0, fcsr                       => illegal
	raise mstatus, FS; jal classify     => a0=0x10
	clear sstatus, FS; jal classify     => cause=2, epc=classify
	aside
	classify: fclass.d a0, fa0; ret

test changes of state make FS dirty
with mstatus_FS=1
	=> mstatus&FS|SD=0x2000
	fsd fa0, 0(s0); fmv.x.w a0, fa0; feq.d a0, fa0, fa0; csrr a0, fcsr    => mstatus&FS|SD=0x2000
	fld fa0, 0(s0)                                          => mstatus&FS|SD=FS|SD, sstatus&FS|SD=FS|SD
	double fa1, NAN_D; clear mstatus, 0x2000                => mstatus&FS|SD=0x4000
	fld fa0, 1(s0)                                          => cause=4, mstatus&FS=0x4000
	flt.d a0, fa1, fa1                                      => mstatus&FS=FS
	csrwi fflags, 0; clear mstatus, 0x2000; fcvt.w.d a0, fa1    => mstatus&FS=FS
	clear mstatus, 0x2000; csrwi frm, 0                     => mstatus&FS=FS
	clear mstatus, 0x2000; fmv.d fa0, fa0                   => mstatus&FS=FS

test mstatus_FS
vary mstatus_FS=3
	set   => mstatus&FS|SD=FS|SD
	unset => mstatus&FS|SD=0

test fs_always_dirty
vary fs_always_dirty=T
	raise mstatus, 0x2000
	set   => mstatus&FS|SD=FS|SD
	unset => mstatus&FS|SD=0x2000
	clear mstatus, FS                   => mstatus&FS|SD=0

test ordinary singles
with mstatus_FS=1
	single fa1, 0x40000000; single fa2, 0x40400000; single fa3, 0x3f800000    => fa1=BOX|0x40000000    # 2, 3 and 1
	fmadd.s fa0, fa1, fa2, fa3; fmsub.s fa4, fa1, fa2, fa3      => fa0=BOX|0x40e00000, fa4=BOX|0x40a00000
	fnmadd.s fa0, fa1, fa2, fa3; fnmsub.s fa4, fa1, fa2, fa3    => fa0=BOX|0xc0e00000, fa4=BOX|0xc0a00000
	fsgnjn.s fa4, fa1, fa2; fsgnjn.s fa5, fa1, fa0              => fa4=BOX|0xc0000000, fa5=BOX|0x40000000
	flt.s a0, fa1, fa2; flt.s a1, fa1, fa1; flt.s a2, fa2, fa1  => a0=1, a1=0, a2=0
	fle.s a0, fa1, fa2; fle.s a1, fa1, fa1; fle.s a2, fa2, fa1  => a0=1, a1=1, a2=0
	li a0, -3; fcvt.s.w fa0, a0                                 => fa0=BOX|0xc0400000, fflags=0
	rv64 li a0, -1<<32; fcvt.s.l fa0, a0; fcvt.s.lu fa4, a0     => fa0=BOX|0xcf800000, fa4=BOX|0x5f800000, fflags=NX

test ordinary doubles
with mstatus_FS=1
	double fa1, 0x4000<<48; double fa2, 0x4008<<48; double fa3, 0xbff0<<48    => fa1=0x4000<<48    # 2, 3 and -1
	fmul.d fa0, fa1, fa2; fmadd.d fa4, fa1, fa2, fa3            => fa0=0x4018<<48, fa4=0x4014<<48
	fsgnj.d fa0, fa1, fa3; fsgnj.d fa4, fa3, fa1                => fa0=0xc000<<48, fa4=0x3ff0<<48
	fmin.d fa0, fa1, fa2; fmin.d fa4, fa1, fa3                  => fa0=0x4000<<48, fa4=0xbff0<<48
	rv64 li a0, -1<<32; fcvt.d.l fa0, a0; fmv.x.d a1, fa3       => fa0=0xc1f0<<48, a1=0xbff0<<48, fflags=0
