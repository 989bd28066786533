package decode

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each line gives its own input: the encodings are GNU as's.
func TestSpellings(t *testing.T) {
	const pc = 0x10000
	for xlen, lines := range map[int][]string{
		32: {
			"02a00593 addi    a1,zero,42",
			"00000013 nop",
			"00000513 mv      a0,zero",
			"fff5c513 not     a0,a1",
			"40b00533 neg     a0,a1",
			"00b02533 sgtz    a0,a1",
			"ff842503 lw      a0,-8(s0)",
			"fea42c23 sw      a0,-8(s0)",
			"00a59513 slli    a0,a1,0xa",
			"fffff537 lui     a0,0xfffff",
			"400000ef jal     ra,10400",
			"8000006f j       fff10000",
			"00a05463 blez    a0,10008",
			"000300e7 jalr    ra,t1",
			"008300e7 jalr    ra,8(t1)",
			"00030067 jr      t1",
			"00830067 jr      8(t1)",
			"00008067 ret",
			"30002573 csrr    a0,mstatus",
			"7c051073 csrw    0x7c0,a0",
			"00f51073 csrw    0x00f,a0",
			"300fe073 csrsi   mstatus,31",
			"c8202573 rdinstreth a0",
			"00302573 frsr    a0",
			"00359573 fssr    a0,a1",
			"00259073 fsrm    a1",
			"00215073 csrwi   frm,2",
			"1005a52f lr.w    a0,(a1)",
			"e0050553 fmv.x.s a0,fa0",
			"f0050553 fmv.s.x fa0,a0",
			"20b58553 fsgnj.s fa0,fa1,fa1",
			"00c5f553 fadd.s  fa0,fa1,fa2",
			"00c58553 fadd.s  fa0,fa1,fa2,rte",
			"00c5d553 fadd.s  fa0,fa1,fa2,rm?",
			"0ff0000f fence",
			"0310000f fence   rw,w",
			"0100000f fence   w,unknown",
			"0000100f fence.i",
			"12000073 sfence.vma zero,zero",
			"0005200b custom1",
			"0000002b custom2",
			"0000005b custom3",
			"0000007b custom4",
			"ffffffff undef",
			"0005851b undef",
			"0000     illegal",
			"0004     res",
			"0001     addi    zero,zero,0",
			"15fd     addi    a1,a1,-1",
			"717d     addi    sp,sp,-16",
			"4505     li      a0,1",
			"852e     mv      a0,a1",
			"2101     jal     ra,10400",
			"a101     j       10400",
			"8082     jr      ra",
			"9782     jalr    a5",
			"c501     beqz    a0,10008",
			"9002     ebreak",
		},
		64: {
			"0005851b sext.w  a0,a1",
			"40b0053b negw    a0,a1",
			"8000006f j       fffffffffff10000",
			"06c5b52f amoadd.d.aqrl a0,a2,(a1)",
			"e2050553 fmv.x.d a0,fa0",
			"2501     addiw   a0,a0,0",
			"60a2     ld      ra,8(sp)",
		},
	} {
		for _, want := range lines {
			raw, err := strconv.ParseUint(strings.Fields(want)[0], 16, 32)
			require.NoError(t, err)
			assert.Equal(t, "> "+want, string(AppendText([]byte("> "), uint32(raw), pc, xlen)))
		}
	}
}

func FuzzAppendText(f *testing.F) {
	for _, raw := range []uint32{0, 0x15fd, 0xffff0001, 0x06c5b52f, 0xffffffff} {
		f.Add(raw, uint64(0x80000000))
	}
	f.Fuzz(func(t *testing.T, raw uint32, pc uint64) {
		for _, xlen := range []int{32, 64} {
			assert.Regexp(t, `^([0-9a-f]{8} |[0-9a-f]{4} {5})[a-z][a-z.0-9]*( +[-a-z0-9,()?]+)?$`,
				string(AppendText(nil, raw, pc, xlen)))
		}
	})
}
