package regress

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestComparePrograms(t *testing.T) {
	for _, engine := range []string{"auto", "closure", "native"} {
		t.Run(engine, func(t *testing.T) {
			p := newProject(t)
			p.program("1000.elf", loops(497))
			p.program("1070.elf", loops(532))
			p.program("broken.elf", exits(1))
			compare := func(status int, words string) string { return p.rvsim(status, "compare --engine "+engine+" "+words) }

			out := compare(0, "1000.elf 1070.elf")
			assert.Regexp(t, `(?m)^ +995 +1,065 +\+70 +\+7.04%  work\n1,000 +1,070 +\+70 +\+7.00%  \(total\)$`, out)
			assert.NotContains(t, out, "_start", "it has not changed")
			assert.Regexp(t, `5 +5 +0 +0%  _start`, compare(0, "--all 1000.elf 1070.elf"))
			compare(0, "--threshold 7 1000.elf 1070.elf")
			assert.Contains(t, compare(1, "--threshold 6.999% 1000.elf 1070.elf"), "FAIL: the total changed by +7.00%")
			compare(0, "--threshold 0 1070.elf 1000.elf")
			assert.Contains(t, compare(1, "--threshold 0 1000.elf broken.elf"), "FAIL: the new program exited with code 1")

			assert.Contains(t, compare(0, "--threshold 0 --finishafter 100 1000.elf 1070.elf"), "Both runs reached the limit")
			assert.Contains(t, compare(1, "--threshold 5 --finishafter 1001 1000.elf 1070.elf"), "FAIL: the new program reached its limit")
		})
	}
}

func TestCompareGivesBothTheArguments(t *testing.T) {
	p := newProject(t)
	hello := testenv.Testdata(t, "hello.rv32.elf")
	assert.NotContains(t, p.run(0, testenv.Binary(t), "compare", "--all", hello, hello), "print_argument")
	assert.Regexp(t, `0%  print_argument`, p.run(0, testenv.Binary(t), "compare", "--all", hello, hello, "--argv", "x"))
}

func TestCompareResults(t *testing.T) {
	p := newProject(t)
	p.program("suite/slower.elf", loops(47))
	p.program("suite/faster.elf", loops(997))
	p.program("suite/same.elf", exits(0))
	p.program("suite/removed.elf", exits(0))
	p.rvsim(0, "test --results old.jsonl suite")
	p.program("suite/slower.elf", loops(52))
	p.program("suite/faster.elf", loops(497))
	require.NoError(t, os.Rename(p.path("suite/removed.elf"), p.path("suite/added.elf")))
	p.rvsim(0, "test --results new.jsonl suite")

	assert.Equal(t, `  Old    New  Change           Test
  100    110     +10  +10.00%  slower.elf  <- over 9%
2,000  1,000  -1,000  -50.00%  faster.elf
2,103  1,113    -990  -47.08%  (total)

Added: added.elf
Removed: removed.elf
3 tests compared: 1 slower, 1 faster, 1 unchanged
FAIL: 1 test grew by over 9%
`, p.rvsim(1, "compare --threshold 9 old.jsonl new.jsonl"))
	assert.Contains(t, p.rvsim(0, "compare --all --threshold 10 old.jsonl new.jsonl"), "0%  same.elf")

	p.rvsim(0, "test --shard 1/2 --results half.jsonl suite")
	assert.Contains(t, p.rvsim(1, "compare new.jsonl half.jsonl"), "in the new results, shard 2/2 is missing")
	p.rvsim(0, "compare --threshold 0 half.jsonl half.jsonl")

	p.rvsim(0, "test --results apart.jsonl suite/added.elf")
	assert.Contains(t, p.rvsim(1, "compare --threshold 50 old.jsonl apart.jsonl"), "no test passes under the same name")

	p.program("suite/faster.elf", exits(1))
	p.rvsim(1, "test --results broken.jsonl suite")
	assert.Contains(t, p.rvsim(0, "compare new.jsonl broken.jsonl"), "Newly failing: faster.elf")
	assert.Contains(t, p.rvsim(1, "compare --threshold 50 new.jsonl broken.jsonl"), "1 test stopped passing")
}
