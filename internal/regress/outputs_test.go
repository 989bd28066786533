package regress

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var reportFlags = []string{"--results", "--junit", "--html", "--outputfile", "--reportfile"}

func TestNoReportReplacesAnInput(t *testing.T) {
	p := newProject(t)
	p.program("d/a.elf", exits(0))
	p.rvsim(0, "test --results base.jsonl d")
	inputs := []string{"tools.ic", "flags.ic", "d/inner.ic", "d/in", "d/out", "d/ref", "d/image", "d/damaged.elf"}
	for _, name := range inputs {
		p.write(name, "# an input")
	}
	p.env = append(p.env, "IMPERAS_TOOLS=tools.ic")
	manifest := `tests:
  - {program: "*.elf", stdin_file: in, stdout_file: out, signature: ref, flags: --controlfile inner.ic}
  - {name: board, flags: --board virt --bios none --kernel image}
`
	const command = "test d/suite.yaml --controlfile flags.ic --html h --baseline base.jsonl"
	for _, input := range append(inputs, "d/suite.yaml", "base.jsonl") {
		refused := func(flags string) {
			before := p.read(input)
			assert.Contains(t, p.rvsim(1, command+flags), "would overwrite", input+flags)
			require.Equal(t, before, p.read(input), flags)
		}
		p.write("d/suite.yaml", manifest)
		for _, flag := range reportFlags {
			if flag != "--results" || input != "base.jsonl" {
				refused(" " + flag + " " + input)
			}
		}
		for _, flag := range []string{"--logfile ", "--signaturedump -O sigdump/SignatureFile="} {
			p.write("d/suite.yaml", manifest+"  - {name: writer, program: a.elf, flags: "+flag+"../"+input+"}")
			refused("")
		}
	}
	p.write("d/suite.yaml", "tests: [{program: a.elf, flags: --statsfile j.xml}]")
	assert.Contains(t, p.rvsim(1, "test --junit d/j.xml d/suite.yaml"), "both name")

	p.write("parts/unstarted.jsonl", "")
	assert.Contains(t, p.rvsim(1, "report --junit parts/unstarted.jsonl parts"), "would overwrite the input")
}

func TestTheInputsOfAWrongManifestAreProtected(t *testing.T) {
	p := newProject(t)
	p.write("in", "an input")
	p.write("wrong.yaml", "tests: [{programme: a.elf, stdin_file: in}]")
	for _, flag := range reportFlags {
		for _, paths := range []string{"wrong.yaml", ""} {
			p.rvsim(1, "test "+flag+" in "+paths)
			require.Equal(t, "an input", p.read("in"), flag)
		}
	}
}

func TestResultsMayReplaceTheirBaseline(t *testing.T) {
	p := newProject(t)
	for _, baseline := range []string{"nights", "nights/last.jsonl"} {
		p.write("nights/last.jsonl", "")
		p.program("a.elf", loops(100))
		p.rvsim(0, "test --results nights/last.jsonl a.elf")
		p.program("a.elf", loops(200))
		command := "test --results nights/last.jsonl --html page --baseline " + baseline
		p.rvsim(1, command+" unbuilt.yaml")
		p.rvsim(0, command+" a.elf")
		assert.Regexp(t, `(?s)>206<.*>406<`, p.read("page"))
		assert.EqualValues(t, 406, p.results("nights/last.jsonl")["a.elf"].Instructions)
	}
}

func TestNoStaleReportOutlivesAFailedCommand(t *testing.T) {
	p := newProject(t)
	p.program("a.elf", exits(0))
	p.write("wrong.yaml", "tests: [{programme: a.elf}]")
	p.write("ready.yaml", "tests: [{program: a.elf, flags: --statsfile stats}]")
	p.write("unready.yaml", "tests: [{program: a.elf, stdout_file: absent, flags: --statsfile stats}]")
	const reports = " --junit junit --html html --outputfile counts --reportfile report"
	for _, command := range []string{
		"test wrong.yaml --results results" + reports, "test --results results" + reports, "test --jobs 0 a.elf --results results" + reports,
		"report absent.jsonl" + reports, "report --countthreshold many a.jsonl" + reports, "test unready.yaml",
	} {
		files := []string{"stats"}
		if strings.HasSuffix(command, reports) {
			files = []string{"junit", "html", "counts", "report"}
		}
		if strings.Contains(command, "--results") {
			files = append(files, "results")
		}
		p.rvsim(0, "test ready.yaml --results results"+reports)
		p.rvsim(1, command)
		for _, name := range files {
			assert.NoFileExists(t, p.path(name), command)
		}
	}
}
