package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

// recorder returns a parser of the real table whose flags only note their values.
func recorder() (*parser, *[]string) {
	var seen []string
	p := &parser{flags: pflag.NewFlagSet("", pflag.ContinueOnError)}
	bindFlags(p.flags, newSession(environment{}, flagForm).groups)
	for _, f := range tableOf(p.flags) {
		f.set = func(value string) error {
			if f.syntax == restOfWords {
				value = fmt.Sprint(splitRest(value))
			}
			seen = append(seen, f.name+":"+value)
			return nil
		}
	}
	return p, &seen
}

func settingsOf(t *testing.T, args ...string) string {
	t.Helper()
	p, seen := recorder()
	require.NoError(t, p.parse(args))
	return strings.Join(append(*seen, p.operands...), " ")
}

func TestGrammar(t *testing.T) {
	for line, want := range map[string]string{
		"-finishafter 5 --finishafter 6 -FinishAfter=7": "finishafter:5 finishafter:6 finishafter:7",
		"-I 1 --I 2 -I=3":                     "finishafter:1 finishafter:2 finishafter:3",
		"-o a -O b -f c -F d -w -W":           "output:a override:b objfileuseentry:c finishtime:d nowarnings:true werror:true",
		"-I100 -I1e9 -I0x10 --I2 -F.5 -F2":    "finishafter:100 finishafter:1e9 finishafter:0x10 finishafter:2 finishtime:.5 finishtime:2",
		"-output a -Override b -Finishtime 1": "output:a override:b finishtime:1",
		"--program -I5 --argv -I5":            "program:-I5 argv:[-I5]",
		"--program -odd":                      "program:-odd",
		"--override=a=b":                      "override:a=b",
		"--quiet=F --quiet=1":                 "quiet:false quiet:true",
		"-argv 0 --quiet -- x":                "argv:[0 --quiet -- x]",
		"--argv=a b":                          "argv:[a b]",
		"--argv":                              "argv:[]",
		"--envp A=1 B= -w --envp C=a=b word":  "envp:A=1 envp:B= nowarnings:true envp:C=a=b word",
		"--envp A=1 --finishafter=2":          "envp:A=1 finishafter:2",
		"--program riscvOVPsim/cpu=a=b.elf --program cpu=a.elf":  "program:a=b.elf program:cpu=a.elf",
		"--finishtime riscvOVPsim=2 --logfile riscvOVPsim=x":     "finishtime:2 logfile:riscvOVPsim=x",
		"--elfusevma riscvOVPsim/cpu --nosimulation riscvOVPsim": "elfusevma:true nosimulation:true",
		"--quiet riscvOVPsim": "quiet:true riscvOVPsim",
		"-w -- -W":            "nowarnings:true -W",
	} {
		assert.Equal(t, want, settingsOf(t, strings.Fields(line)...), line)
	}
}

func TestOnlyANumberJoinsAShortFlag(t *testing.T) {
	for _, flag := range []string{"-olog", "-o2", "-O2", "-f1.elf", "-w1", "-wW", "-Imany", "-i100", "-j2", "-é1"} {
		assertRefused(t, rvsim(t, flag, "--version"), fmt.Sprintf("unknown flag %q", flag))
	}
	assertRefused(t, rvsim(t, "-I1.5", "--version"), `bad value "1.5" for --finishafter`)
	assertRefused(t, rvsim(t, "test", "-j0"), `bad value "0" for --jobs`)
}

func TestNumbersAsPeopleTypeThem(t *testing.T) {
	program := guest(t, counter)
	for flags, want := range map[string]uint64{
		"-I100": 100, "-I 1e3": 1000, "-I10K": 10_000, "--finishafter=1_000": 1000, "-I 0.0015M": 1500, "-I 0x1_00": 256,
		"-F1e-6 -O mips=1K": 1000, "-I1 --memorylimit 1.5G --startaddress 0x8000_0000": 1,
	} {
		assert.Equal(t, want, statsOf(t, append(strings.Fields(flags), "--program", program)...).Instructions, flags)
	}
	listing := rvsim(t, "--startaddress", "2G", "-O", "sigdump/ByteCount=1K", "-O", "mtvec=0x8000_0000", "--showoverrides").stdout
	for _, want := range []string{"/startaddress=0x80000000 ", "/ByteCount=0x400 ", "/mtvec=0x80000000 "} {
		assert.Contains(t, listing, want)
	}
}

func TestControlFilesAsPeopleSaveThem(t *testing.T) {
	const text = "# a core\n--variant RV32IMC # comment\n\n\t-override\ta=1#2\n--program \"C:\\my tests\\#1.elf\" \\\n--override b=\"\"\n--finishafter\n5"
	const want = `quiet:true variant:RV32IMC override:a=1 program:C:\my tests\#1.elf override:b= finishafter:5 werror:true`
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	require.NoError(t, err)
	for _, content := range []string{text, text + "\n", crlf, "\ufeff" + crlf, utf16, "# caf\xe9\n" + text} {
		assert.Equal(t, want, settingsOf(t, "--quiet", "--controlfile", writeFile(t, "core.ic", content), "-W"), "%q", content)
	}
}

func TestATypographicDashIsNamed(t *testing.T) {
	assertRefused(t, rvsim(t, "--controlfile", writeFile(t, "pasted.ic", "--quiet\n\u2014variant RV32I")), "pasted.ic:2", "typographic dash")
}

func TestControlFilesNest(t *testing.T) {
	inner := writeFile(t, "inner.ic", "--argv a -b")
	outer := writeFile(t, "outer.ic", fmt.Sprintf(`--controlfile "%s" -w --controlfile "%[1]s"`, inner))
	assert.Equal(t, "argv:[a -b] nowarnings:true argv:[a -b] werror:true", settingsOf(t, "--controlfile", outer, "-W"))
}

func TestControlFileErrorsNameFileAndLine(t *testing.T) {
	for last, want := range map[string]string{
		"--varant RV32I":        "did you mean --variant?",
		"--variant RV32X":       "unknown variant",
		"--override unalign=T":  "did you mean riscvOVPsim/cpu/unaligned?",
		"--finishafter many":    `bad value "many" for --finishafter`,
		"--finishafter":         "needs a value",
		"--program my test.elf": `unexpected word "test.elf"`,
		`--program "open`:       "not closed",
		"--logfile caf\xe9.log": "save the file as UTF-8",
		"--controlfile none.ic": "cannot read control file 'none.ic'",
	} {
		path := writeFile(t, "bad.ic", "# one\r\n--quiet\r\n"+last)
		assertRefused(t, rvsim(t, "--controlfile", path, "--version"), path+":3: ", want)
	}
}

func TestControlFileLimits(t *testing.T) {
	// chain writes n files, each of which includes the one that next names, several times.
	chain := func(n, times int, next func(int) int) result {
		dir := t.TempDir()
		name := func(i int) string { return filepath.Join(dir, fmt.Sprint(i)) }
		require.NoError(t, os.WriteFile(name(n), nil, 0o644))
		for i := range n {
			text := strings.Repeat(`--controlfile "`+name(next(i))+"\"\n", times)
			require.NoError(t, os.WriteFile(name(i), []byte(text), 0o644))
		}
		return rvsim(t, "--controlfile", name(0), "--version")
	}
	following := func(i int) int { return i + 1 }
	assert.Zero(t, chain(maxControlDepth-1, 1, following).status)
	assertRefused(t, chain(maxControlDepth, 1, following), "nest 64 deep")
	assertRefused(t, chain(40, 2, following), "4096 control files")
	assertRefused(t, chain(1, 1, func(int) int { return 0 }), "includes itself")
	assertRefused(t, chain(2, 1, func(i int) int { return 1 - i }), "includes itself")
	assertRefused(t, rvsim(t, "--controlfile", writeFile(t, "big.ic", strings.Repeat(" ", maxControlBytes+1))), "4 MiB")
	assertRefused(t, rvsim(t, "--controlfile", guest(t, counter)), "not text")
}

func TestTheEnvironmentsControlFileComesFirst(t *testing.T) {
	env := environment{controlFile: writeFile(t, "tools.ic", "--variant RV64GC --override unaligned=T")}
	listing := rvsimIn(t, env, "--variant", "RV32E", "--showoverrides").stdout
	assert.Contains(t, listing, "/variant=RV32E ")
	assert.Contains(t, listing, "/unaligned=T ")
	assertRefused(t, rvsimIn(t, environment{controlFile: "none.ic"}, "--version"), "IMPERAS_TOOLS", "none.ic")
}

func FuzzCommandLine(f *testing.F) {
	f.Add("-variant\x00RV32I\x00--envp=a=b\x00c=d\x00-argv\x00x")
	f.Add("-O=*/*/mips=1\x00--nosimulation=riscvOVPsim\x00-\x00--")
	f.Fuzz(func(t *testing.T, line string) {
		if strings.Contains(strings.ToLower(line), "controlfile") {
			t.Skip("would read the host's files")
		}
		p := parser{flags: pflag.NewFlagSet("", pflag.ContinueOnError)}
		bindFlags(p.flags, newSession(environment{}, flagForm).groups)
		if err := p.parse(strings.Split(line, "\x00")); err != nil {
			assert.NotContains(t, errorMessage(idUsage, err).String(), "\n")
		}
	})
}

func FuzzControlFile(f *testing.F) {
	f.Add("--a \"b c\" # d\n\te#f \\\n\"\"")
	f.Fuzz(func(t *testing.T, text string) {
		words, err := splitControlFile("f", text)
		if err != nil {
			return
		}
		again, err := splitControlFile("f", `"`+strings.Join(append(texts(words), "end"), `" "`)+`"`)
		require.NoError(t, err)
		assert.Equal(t, append(texts(words), "end"), texts(again))
	})
}
