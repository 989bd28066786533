//go:build tools

package codec

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

type rewrite struct {
	from *regexp.Regexp
	to   string
}

// rewrites compiles lines of the form "pattern => replacement".
func rewrites(lines string) (all []rewrite) {
	for line := range strings.Lines(lines) {
		if from, to, ok := strings.Cut(strings.TrimSpace(line), " => "); ok {
			all = append(all, rewrite{regexp.MustCompile("^" + from + "$"), to})
		}
	}
	return all
}

// respellings turn the text of `objdump -M no-aliases` into that of a trace.
// The first that matches applies.
var respellings = rewrites(`
	c.unimp => illegal
	(c.addi16sp sp,0|\.2byte .*) => res
	c.(addi|addiw|andi|s[lr][la]i|addw?|subw?|and|or|xor) (\w+),(.*) => $1 $2,$2,$3
	c.(s[lr][la]i)64 (\w+) => $1 $2,$2,0x0
	c.addi16sp sp,(.*) => addi sp,sp,$1
	c.addi4spn (.*) => addi $1
	c.(f?[ls][wd])sp (.*) => $1 $2
	c.jal 0x(.*) => jal ra,$1
	c.(j |b..z \w+,)0x(.*) => $1$2
	c\.(.*) => $1

	addi zero,zero,0 => nop
	addi (.*),0 => mv $1
	addiw (.*),0 => sext.w $1
	xori (.*),-1 => not $1
	sltiu (.*),1 => seqz $1
	sub(w?) (\w+),zero,(.*) => neg$1 $2,$3
	sltu (\w+),zero,(.*) => snez $1,$2
	slt (.*),zero => sltz $1
	slt (\w+),zero,(.*) => sgtz $1,$2
	bge zero,(\w+),0x(.*) => blez $1,$2
	(beq|bne|bge|blt) (\w+),zero,0x(.*) => ${1}z $2,$3
	blt zero,(\w+),0x(.*) => bgtz $1,$2
	jal zero,0x(.*) => j $1
	((?:b|jal).*),0x(.*) => $1,$2
	jalr zero,0\(ra\) => ret
	jalr zero,0\((.*)\) => jr $1
	jalr zero,(.*) => jr $1
	jalr (\w+),0\((.*)\) => jalr $1,$2

	unimp => csrw cycle,zero
	csrrs (\w+),((?:cycle|time|instret)h?),zero => rd$2 $1
	csrrs (\w+),f(?:c(sr)|(rm|flags)),zero => fr$2$3 $1
	csrrw (?:zero,|(\w+,))f(?:c(sr)|(rm|flags)),(.*) => fs$2$3 $1$4
	csrrs (.*),zero => csrr $1
	csrr([wsc]i?) zero,(.*) => csr$1 $2

	fence iorw,iorw => fence
	fence.tso => fence rw,rw
	fmv.x.w (.*) => fmv.x.s $1
	fmv.w.x (.*) => fmv.s.x $1
	(fcvt.d.(?:s|wu?) .*) => $1,rte
	(f.*),rne => $1,rte
	(f[^e].*),unknown => $1,rm?
`)

func respell(text string) string {
	for _, r := range respellings {
		if r.from.MatchString(text) {
			return r.from.ReplaceAllString(text, r.to)
		}
	}
	return text
}

// knownToObjdump decodes the extensions that objdump assumes for a raw image.
func knownToObjdump(xlen int) *Decoder { return For(ext.SetOf(&param.Hart{XLEN: xlen})) }

// sampleWords returns every compressed encoding, and each 32-bit instruction
// with operands that are often at their extremes.
func sampleWords(xlen int) (words []uint32) {
	for raw := range uint32(1 << 16) {
		if isa.Size(raw) == 2 {
			words = append(words, raw)
		}
	}
	random := rand.New(rand.NewPCG(1, uint64(xlen)))
	for _, p := range knownToObjdump(xlen).patterns {
		for n := 0; n < 300 && isa.Size(p.match) == 4; n++ {
			raw := p.match
			for _, o := range p.format {
				raw |= o.Insert(o.Extract(0) + [...]int32{0, 1, -1, random.Int32(), random.Int32()}[random.IntN(5)])
			}
			words = append(words, raw)
		}
	}
	for number := range uint32(1 << 12) {
		words = append(words, number<<20|0x02573, number<<20|0x59573, number<<20|0x59073)
	}
	for sets := range uint32(1 << 8) {
		words = append(words, sets<<20|0x0f)
	}
	return words
}

// objdump returns the mnemonic and operands of each word, laid end to end.
func objdump(t *testing.T, words []uint32, xlen int) (texts []string) {
	var image []byte
	for _, raw := range words {
		image = binary.LittleEndian.AppendUint32(image, raw)[:len(image)+int(isa.Size(raw))]
	}
	path := filepath.Join(t.TempDir(), "image")
	require.NoError(t, os.WriteFile(path, image, 0o644))
	out, err := exec.Command(testenv.Tool(t, "riscv64-unknown-elf-objdump"), "-D", "-z", "-b", "binary",
		"-m", fmt.Sprint("riscv:rv", xlen), "-M", "no-aliases,priv-spec=1.11", path).Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(out)) {
		line, _, _ = strings.Cut(line, "#")
		if fields := strings.Fields(line); strings.Contains(line, ":\t") {
			texts = append(texts, strings.Join(fields[2:], " "))
		}
	}
	require.Len(t, texts, len(words))
	return texts
}

var (
	// objdump refuses fences with reserved fields set, and exact conversions
	// with a rounding mode. The specification allows both.
	refusedByObjdump = regexp.MustCompile(`^(fence|fcvt\.d\.[sw])`)
	wideShift        = regexp.MustCompile(`^s[lr][la]i .*,0x[23].$`)
	// CSRs that objdump leaves unnamed, or knows from later documents.
	unknownCSR = regexp.MustCompile(`\b(0x|v|h[^p]|[ms]?context|[ms]stateen|[msv]+envcfg|[ms](i[sr]e|top|i[ep]h)|mvi|` +
		`mhpmevent\d+h|pmpcfg([4-9]|1\d)|pmpaddr(1[6-9]|[2-6]\d)|mstatush|mtinst|mtval2|mseccfg|mconfigptr|` +
		`midelegh|stimecmp|scountovf|seed|tinfo|tcontrol|dscratch1|mscontext)\w*`)
)

// respellCSR returns rvsim's spelling of a CSR that matches unknownCSR. If both rvsim and
// objdump have a name for it, that must be the same one.
func respellCSR(theirs string, number uint16) string {
	if ext.CSRs().Lookup(number) != nil && !strings.HasPrefix(theirs, "0x") {
		return theirs
	}
	return ext.CSRName(number)
}

func TestAgreesWithObjdump(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		t.Run(strconv.Itoa(xlen), func(t *testing.T) {
			words, pc, faults := sampleWords(xlen), uint64(0), 0
			compared := map[string]bool{}
			for i, theirs := range objdump(t, words, xlen) {
				raw := words[i]
				got := strings.Join(strings.Fields(string(knownToObjdump(xlen).AppendText(nil, raw, pc)))[1:], " ")
				pc += isa.Size(raw)
				want := strings.Replace(respell(theirs), "dscratch0", "dscratch", 1)
				switch {
				case strings.HasPrefix(want, ".4byte") && refusedByObjdump.MatchString(got):
					continue
				case xlen == 32 && wideShift.MatchString(want):
					want = "res"
				case strings.HasPrefix(want, "csr"):
					want = unknownCSR.ReplaceAllStringFunc(want, func(name string) string { return respellCSR(name, uint16(raw>>20)) })
				}
				if !assert.Equal(t, want, got, "%#x, which objdump reads as %q", raw, theirs) {
					faults++
					require.Less(t, faults, 20)
				}
				compared[knownToObjdump(xlen).Mnemonic(raw)] = true
			}
			for _, p := range knownToObjdump(xlen).patterns {
				assert.True(t, compared[p.row.Name], "%s was never compared", p.row.Name)
			}
		})
	}
}
