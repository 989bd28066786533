package softfloat

import "testing"

const hostCases = 100_000

// paths pairs each operation that may use the host with its definition.
var paths = map[string]struct{ host, soft operation }{
	"add":  {binary(Format.Add), binary(Format.add)},
	"mul":  {binary(Format.Mul), binary(Format.mul)},
	"div":  {binary(Format.Div), binary(Format.div)},
	"sqrt": {unary(Format.Sqrt), unary(Format.sqrt)},
	"madd": {ternary(Format.MulAdd), ternary(Format.mulAdd)},
	"cvt":  {toOther(Format.Convert), toOther(Format.convert)},
}

func TestHostArithmeticMatchesSoft(t *testing.T) {
	for name, path := range paths {
		eachFormat(t, name, func(t *testing.T, s source) {
			for range hostCases {
				x := s.operands()
				same(t, result(path.soft(s.f, x, RNE)), result(path.host(s.f, x, RNE)), x, RNE)
			}
		})
	}
}

func TestHostIntegerConversionsMatchSoft(t *testing.T) {
	for name, it := range intTypes {
		eachFormat(t, name, func(t *testing.T, s source) {
			for range hostCases {
				a, v := s.value(), s.integer()
				same(t, result(s.f.toInt(a, it.bits, it.signed, RTZ)), result(s.f.ToInt(a, it.bits, it.signed, RTZ)), operands{a}, RTZ)
				same(t, result(s.f.fromInt(v, it.bits, it.signed, RNE)), result(s.f.FromInt(v, it.bits, it.signed, RNE)), operands{v}, RNE)
			}
		})
	}
}

func BenchmarkPaths(b *testing.B) {
	for _, name := range []string{"add", "mul", "div", "sqrt", "madd", "cvt"} {
		for _, f := range []Format{F32, F64} {
			x := operands{encode(f, 1.1), encode(f, 2.3), encode(f, -0.7)}
			measure := func(path string, op operation) {
				b.Run(name+"."+formatNames[f]+"/"+path, func(b *testing.B) {
					for b.Loop() {
						op(f, x, RNE)
					}
				})
			}
			measure("host", paths[name].host)
			measure("soft", paths[name].soft)
		}
	}
}
