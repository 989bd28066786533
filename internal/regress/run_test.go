package regress

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

const signs = `_start: la t0, begin_signature; li t1, 0x11223344; sw t1, 4(t0)
	write_tohost: j write_tohost
	.org 0x80002000
	begin_signature: .word 1, 2, 3, 0xabc
	end_signature:`

func TestVerdicts(t *testing.T) {
	cases := []struct {
		keys string
		// cause is empty for a pass.
		cause   results.Cause
		message string
	}{
		{"program: zero.elf", "", ""},
		{"flags: --program three.elf, args: a, exit_code: 3", "", ""},
		{"flags: --board virt --bios spin.elf, max_instructions: 9, expect: limit", "", ""},
		{"program: three.elf", "exit_code", "exited with code 3, expected code 0"},
		{"program: three.elf, exit_code: 3", "", ""},
		{"program: zero.elf, exit_code: 3", "exit_code", "exited with code 0, expected code 3"},
		{"program: 256.elf", "exit_code", "code 256"},
		{"program: minus.elf, exit_code: -1", "", ""},
		{"program: spin.elf, max_instructions: 1_000", "limit", "reached its limit"},
		{"program: spin.elf, flags: -finishtime 0.001", "limit", "reached its limit"},
		{"program: spin.elf, flags: --controlfile sub\\limit.ic, expect: limit", "", ""},
		{"program: zero.elf, expect: limit", "exit", `expected the ending "limit"`},
		{"program: spin.elf, timeout: 50ms", "timeout", "timeout of 50ms"},
		{"program: spin.elf, timeout: 0.05, expect: timeout", "", ""},
		{"program: flood.elf, max_output: 1M", "output_limit", "1,048,576 bytes"},
		{"program: flood.elf, max_output: 1K, expect: output_limit", "", ""},
		{"program: spin.elf, flags: --trace, max_output: 1K", "output_limit", "1,024 bytes"},
		{"program: cat.elf, stdin: abcd, max_output: 4", "", ""},
		{"program: cat.elf, stdin: abcd, max_output: 3", "output_limit", "3 bytes"},
		{"program: illegal.elf", "fault", "llegal instruction"},
		{"program: illegal.elf, expect: fault", "", ""},
		{"program: wfi.elf", "asleep", "wfi"},
		{"program: greedy.elf, max_memory: 1M", "simulator", "memory"},
		{"program: cut.elf", "setup", "cut.elf"},
		{"program: absent.elf", "setup", "absent.elf"},
		{"program: zero.elf, flags: [--variant, RV64I]", "setup", "RV32"},
		{`program: cat.elf, stdin: "a\nb\n", stdout_file: sub\crlf.txt`, "", ""},
		{`program: cat.elf, stdin: "a\nb\n", stdout_file: utf16.txt`, "", ""},
		{`program: cat.elf, stdin_file: binary, stdout_file: binary`, "", ""},
		{`program: cat.elf, stdin: "a\n", stdout: a`, "", ""},
		{`program: cat.elf, stdin: "a\nc\n", stdout: "a\nb\n"`, "output", "line 2"},
		{`program: cat.elf, stdin: a, stdout: ""`, "output", "line 1"},
		{`program: cat.elf, stdin: abc, stdout_contains: [b, d]`, "output", `lacks "d"`},
		{`program: cat.elf, stdout_file: absent`, "setup", "stdout_file 'absent'"},
		{`program: cat.elf, stdin_file: sub`, "setup", "not a regular file"},
		{"program: signs.elf, signature: 4.ref", "", ""},
		{"program: signs.elf, signature: 8.ref, flags: --quiet", "", ""},
		{"program: signs.elf, signature: 16.ref", "", ""},
		{"program: signs.elf, signature: 4.ref, flags: -O sigdump/SignatureGranularity=16", "", ""},
		{"program: signs.elf, signature: wrong.ref", "signature", "'wrong.ref' at line 2"},
		{"program: signs.elf, signature: short.ref", "signature", "at line 2"},
		{"program: signs.elf, signature: utf16.txt", "setup", "line 1"},
		{"program: zero.elf, signature: 4.ref", "signature", "no signature"},
		{"program: signs.elf, flags: --signaturedump --quiet -O sigdump/ResultReg=3", "signature", "ResultReg"},
	}
	for _, engine := range []string{"auto", "closure", "native"} {
		t.Run(engine, func(t *testing.T) {
			p := newProject(t)
			for name, source := range map[string]string{
				"zero": exits(0), "three": exits(3), "256": exits(256), "minus": exits(-1), "spin": spin, "flood": flood,
				"cat": cat, "illegal": ".word 0xffffffff", "wfi": "wfi", "signs": signs,
				"greedy": "li t1, 4096; 1: add t0, t0, t1; sw t1, 0(t0); j 1b",
			} {
				p.program("suite/"+name+".elf", source)
			}
			for name, content := range map[string]string{
				"cut.elf": p.read("suite/zero.elf")[:60], "sub/limit.ic": "--finishafter 9\n",
				"sub/crlf.txt": "\ufeffa\r\nb\r\n", "utf16.txt": "\xff\xfea\x00\r\x00\n\x00b\x00\n\x00", "binary": "a\x00\xff\r",
				"4.ref": "00000001\r\n11223344\r\n00000003\r\n00000ABC\r\n\r\n", "8.ref": "1122334400000001\n00000abc00000003",
				"16.ref": "00000abc000000031122334400000001\n", "wrong.ref": "00000001\n00000002\n00000003\n00000abc\n", "short.ref": "00000001\n",
			} {
				p.write("suite/"+name, content)
			}
			manifest := "tests:\n"
			for i, c := range cases {
				manifest += fmt.Sprintf("- {name: %d, %s}\n", i, c.keys)
			}
			p.write("suite/all.yaml", manifest)

			out := p.rvsim(1, "test --results r.jsonl --engine "+engine+" suite/all.yaml")
			got := p.results("r.jsonl")
			require.Len(t, got, len(cases))
			for i, c := range cases {
				r := got[fmt.Sprint(i)]
				assert.Equal(t, c.cause, r.Cause, "%s: %s", c.keys, r.Message)
				assert.Equal(t, c.cause == "", r.Status == results.Pass, c.keys)
				assert.Contains(t, r.Message, c.message, c.keys)
				assert.Contains(t, out, r.Message+"\n")
				assert.Contains(t, out, r.Command+"\n")
			}
			assert.Contains(t, out, "line 2 expected: \"b\"\n      line 2 actual:   \"c\"\n")
			assert.Less(t, len(p.read("r.jsonl")), 100<<10, "a flood is not kept")
		})
	}
}

func TestPlainLines(t *testing.T) {
	p := newProject(t)
	p.program("a/one.elf", loops(10))
	p.program("a/b/no-suffix", exits(0))
	p.program("a/.hidden/two.elf", exits(1))
	p.write("a/notes.txt", "not a program")
	out := p.rvsim(0, "test -j 1 a")
	assert.Regexp(t, `^PASS  b/no-suffix \(3 instructions\)\nPASS  one.elf \(26 instructions\)\n2 tests: 2 passed, 0 failed; 29 instructions in \S+ s\n$`, out)
	assert.Regexp(t, `^2 tests: .*\n$`, p.rvsim(0, "test --quiet a"))
	assert.Contains(t, p.rvsim(1, "test a -finishafter 20"), "FAIL  one.elf (20 instructions)")
}

func TestFlagsOfTheCommandLineAndOfTheManifest(t *testing.T) {
	p := newProject(t)
	p.program("suite/spin.elf", spin)
	p.program("symbols.elf", "stop: nop")
	p.write("suite/all.yaml", `tests:
  - {name: outer, program: spin.elf}
  - {name: inner, program: spin.elf, max_instructions: 7, flags: --statsfile stats.json}`)
	p.rvsim(1, "test --results r.jsonl --finishafter 5 --symbolfile symbols.elf suite/all.yaml")
	got := p.results("r.jsonl")
	assert.EqualValues(t, 5, got["outer"].Instructions, "paths on the command line start at the working directory")
	assert.EqualValues(t, 7, got["inner"].Instructions, "the manifest wins")
	assert.FileExists(t, p.path("suite/stats.json"))
}

func TestExampleSuite(t *testing.T) {
	p := newProject(t)
	out := p.run(0, testenv.Binary(t), "test", filepath.Join(testenv.Root(t), "examples", "ci", "suite.yaml"))
	assert.Contains(t, out, "6 tests: 6 passed")
}

func TestMistakesGetOneMessage(t *testing.T) {
	p := newProject(t)
	p.program("a.elf", exits(0))
	p.write("empty/notes.txt", "text")
	p.write("key.yaml", "tests:\n  - program: a.elf\n    exitcode: 1\n")
	p.write("flag.yaml", "tests:\n  - program: a.elf\n    flags: --finishaftr 1\n")
	p.write("word.yaml", "tests:\n  - program: a.elf\n    flags: --quiet x\n")
	p.write("port.yaml", "defaults:\n  flags: --port 0\ntests: [a.elf]\n")
	p.rvsim(0, "test --results r.jsonl a.elf")
	for line, want := range map[string]string{
		"test":                                              "no tests to run",
		"test empty":                                        "found no tests",
		"test key.yaml":                                     `key.yaml:3: unknown key "exitcode"; did you mean "exit_code"?`,
		"test flag.yaml":                                    "flag.yaml:3: flags: unknown flag \"--finishaftr\"; did you mean --finishafter?",
		"test word.yaml":                                    `word.yaml:3: flags: unexpected word "x"`,
		"test port.yaml":                                    "port.yaml:2: flags: --port",
		"test --nosimulation a.elf":                         "--nosimulation",
		"test --logfile log a.elf":                          "the same --logfile",
		"test --variant RV99 a.elf":                         "RV99",
		"test --jobs 0 a.elf":                               "--jobs",
		"test --shard 0/2 a.elf":                            "I from 1",
		"test --timeout soon a.elf":                         "--timeout",
		"test --resume a.elf":                               "--resume needs --results",
		"test --results a.elf a.elf":                        "would overwrite",
		"test --junit none/j.xml a.elf":                     "no directory",
		"test --junit x --results x a.elf":                  "both name",
		"test --resume --results empty/notes.txt a.elf":     "not a result file",
		"test --resume --results r.jsonl --shard 1/2 a.elf": "holds shard 1/1",
		"report":                             "no results",
		"report a.elf":                       "not a result file",
		"report empty":                       "no .jsonl file",
		"report --junit r.jsonl r.jsonl":     "would overwrite",
		"report --baseline r.jsonl r.jsonl":  "needs --html",
		"compare a.elf":                      "OLD and NEW",
		"compare a.elf absent.elf":           "absent.elf",
		"compare r.jsonl a.elf":              "two of a kind",
		"compare --threshold -1 a.elf a.elf": "percentage",
	} {
		out := p.rvsim(1, line)
		assert.Contains(t, out, want, line)
		assert.Equal(t, 1, strings.Count(out, "\n"), out)
	}
	assert.Equal(t, "text", p.read("empty/notes.txt"))
	p.rvsim(0, "report r.jsonl")
}

func TestHelp(t *testing.T) {
	p := newProject(t)
	assert.Regexp(t, `(?s)compare.*report.*test`, p.rvsim(0, "--help"))
	assert.NotContains(t, p.rvsim(0, "--help"), "worker")
	assert.Contains(t, p.rvsim(0, "help test"), "--shard")
	assert.Contains(t, p.rvsim(0, "__complete compare --thr"), "--threshold")
	all := p.rvsim(0, "test --helpall")
	assert.Contains(t, all, "--signaturedump ")
	assert.NotContains(t, all, "--port")
}
