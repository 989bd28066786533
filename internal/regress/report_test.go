package regress

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type junitFile struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Cases    []struct {
		Name    string `xml:"name,attr"`
		Failure string `xml:"failure"`
		Error   string `xml:"error"`
		Stdout  string `xml:"system-out"`
	} `xml:"testsuite>testcase"`
}

func (p *project) junit(name string) (f junitFile) {
	p.Helper()
	require.NoError(p, xml.Unmarshal([]byte(p.read(name)), &f))
	require.Len(p, f.Cases, f.Tests)
	return f
}

func TestShardsMergeToTheWhole(t *testing.T) {
	p := newProject(t)
	p.mixedSuite("suite", 20)
	p.rvsim(1, "test --results whole.jsonl suite")
	p.write("parts/README", "")
	env := p.env
	for i, variables := range [][]string{
		{"CI_NODE_INDEX=1", "CI_NODE_TOTAL=3"},
		{"TEST_SHARD_INDEX=1", "TEST_TOTAL_SHARDS=3", "TEST_SHARD_STATUS_FILE=acknowledged", "XML_OUTPUT_FILE=bazel.xml"},
		{"SLURM_ARRAY_TASK_ID=2", "SLURM_ARRAY_TASK_COUNT=3", "SLURM_ARRAY_TASK_MIN=0", "SLURM_ARRAY_TASK_MAX=2"},
	} {
		p.env = slices.Concat(env, variables)
		assert.Contains(t, p.rvsim(1, fmt.Sprintf("test --results parts/%d.jsonl suite", i+1)), fmt.Sprintf("Shard %d/3", i+1))
	}
	p.env = env
	assert.Equal(t, p.results("whole.jsonl"), p.results("parts/*.jsonl"))
	assert.Equal(t, p.rvsim(1, "report whole.jsonl"), p.rvsim(1, "report parts"))
	assert.FileExists(t, p.path("acknowledged"))
	assert.Equal(t, 7, p.junit("bazel.xml").Tests, "a shard does not miss the others")
}

func TestReportFailsOnGaps(t *testing.T) {
	p := newProject(t)
	for i := range 4 {
		p.program(fmt.Sprintf("suite/%d.elf", i), exits(0))
	}
	p.rvsim(0, "test --shard 1/2 --results 1.jsonl suite")
	p.rvsim(0, "test --shard 2/2 --results 2.jsonl suite")
	p.rvsim(0, "test --shard 2/2 --results other.jsonl suite/0.elf suite/1.elf")
	second := p.read("2.jsonl")
	p.write("cut.jsonl", second[:len(second)-9])
	p.write("empty.jsonl", "")
	p.write("joined.jsonl", p.read("1.jsonl")+second)

	assert.Equal(t, "4 tests: 4 passed, 0 failed; 12 instructions\n", p.rvsim(0, "report joined.jsonl"))
	for files, want := range map[string]string{
		"1.jsonl":                 "shard 2/2 is missing",
		"1.jsonl cut.jsonl":       "it has 1 of 2 results, and line 3 is cut off",
		"1.jsonl empty.jsonl":     "'empty.jsonl' is incomplete",
		"1.jsonl other.jsonl":     "another list of tests",
		"1.jsonl 2.jsonl 2.jsonl": "2 results repeated",
	} {
		assert.Contains(t, p.rvsim(1, "report --junit j.xml --html r.html "+files), want)
		assert.Positive(t, p.junit("j.xml").Errors, files)
		assert.Contains(t, p.read("r.html"), "results are incomplete", files)
	}
	assert.Contains(t, p.rvsim(1, "test --shard 5/5 suite"), "0 tests")
}

// hostileSuite writes a suite that has markup in its names, and every byte in its
// output.
func (p *project) hostileSuite() {
	bytes := []byte("]]></pre><script>alert(1)</script>\uffff\u202e\n::error::x\n")
	for c := range 256 {
		bytes = append(bytes, byte(c))
	}
	p.write("bytes", string(bytes))
	p.program("cat.elf", cat)
	p.write("suite.yaml", `
defaults: {stdin_file: bytes, stdout: <img src=x>}
tests:
  - {program: cat.elf, name: "<script>&\"'\x01\e[2J\uffff\n"}
  - {program: "<img>.elf"}`)
}

func TestNamesAndOutputStayText(t *testing.T) {
	p := newProject(t)
	p.hostileSuite()
	out := p.rvsim(1, "test --junit j.xml --html r.html suite.yaml")
	assert.NotContains(t, out, "\x1b")
	assert.NotContains(t, out, "\n::error")

	f := p.junit("j.xml")
	require.Equal(t, []int{2, 1, 1}, []int{f.Tests, f.Failures, f.Errors})
	assert.Equal(t, `<script>&"'\x01\x1b[2J\uffff\n`, f.Cases[1].Name)
	assert.Contains(t, f.Cases[1].Stdout, `]]></pre><script>alert(1)</script>\uffff\u202e`)
	assert.Contains(t, f.Cases[1].Failure, "reproduce: ")

	page := p.read("r.html")
	assert.Contains(t, page, "&lt;script&gt;alert(1)")
	for _, markup := range []string{"<script", "<img", "<link", "http:", "https:", "\u202e"} {
		assert.NotContains(t, page, markup)
	}
}

func TestCoverageIsMergedOverShards(t *testing.T) {
	p := newProject(t)
	p.program("suite/mul.elf", "mul t0, t1, t2; mul t0, t1, t2;"+exits(0))
	p.program("suite/div.elf", "div t0, t1, t2; mul t3, t1, t2;"+exits(0))
	p.rvsim(0, "test --results whole.jsonl --extensions M --showuncovered --reportfile whole.txt --outputfile whole.cov suite")
	assert.Regexp(t, `(?m)^ +mul +3 `, p.read("whole.txt"))
	assert.Regexp(t, `(?m)^ +div +1 `, p.read("whole.txt"))
	assert.Contains(t, p.read("whole.txt"), "remu")

	p.rvsim(0, "test --cover basic --extensions M --shard 1/2 --results 1.jsonl suite")
	p.rvsim(0, "test --cover basic --extensions M --shard 2/2 --results 2.jsonl suite")
	p.rvsim(0, "report --showuncovered --reportfile merged.txt --html r.html 1.jsonl 2.jsonl")
	assert.Equal(t, p.read("whole.txt"), p.read("merged.txt"))
	assert.Contains(t, p.read("r.html"), "2/8 instructions ran")

	assert.Contains(t, p.rvsim(0, "test --resume --results whole.jsonl --extensions M --outputfile resumed.cov suite"), "0 to run")
	assert.Equal(t, p.read("whole.cov"), p.read("resumed.cov"))
	p.rvsim(0, "--nosimulation --inputfiles whole.cov --showuncovered --reportfile read.txt")
	assert.Equal(t, p.read("whole.txt"), p.read("read.txt"))

	p.rvsim(0, "test --results none.jsonl suite")
	assert.Contains(t, p.rvsim(1, "report --reportfile none.txt none.jsonl"), "no coverage")
}

func TestPagePutsNewFailuresFirst(t *testing.T) {
	p := newProject(t)
	p.program("suite/a.elf", exits(1))
	p.program("suite/b.elf", exits(0))
	p.program("suite/c.elf", loops(47))
	p.rvsim(1, "test --results old.jsonl suite")
	p.program("suite/b.elf", exits(1))
	p.program("suite/c.elf", loops(57))
	p.rvsim(1, "test --html r.html --baseline old.jsonl suite")
	page := strings.ReplaceAll(p.read("r.html"), "&#43;", "+")
	assert.Regexp(t, `(?s)id="failures".*fail \(new\).*b\.elf.*a\.elf.*id="changes".*c\.elf.*\+20\.00%.*id="tests"`, page)
}
