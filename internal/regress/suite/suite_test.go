package suite

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func names(s Suite) (list []string) {
	for _, t := range s {
		list = append(list, t.Name)
	}
	return list
}

func TestNames(t *testing.T) {
	t.Chdir(t.TempDir())
	header := func(kind, machine string) string { return "\x7fELF" + strings.Repeat("\x00", 12) + kind + machine }
	for name, content := range map[string]string{
		"top/a/x.elf": "", "top/a/Y.ELF": "", "top/b/x.elf": "", "top/.git/x.elf": "", "top/b/x.txt": "text",
		"top/b/bare": header("\x02\x00", "\xf3\x00"), "top/b/x.o": header("\x01\x00", "\xf3\x00"), "top/b/host": header("\x02\x00", "\x3e\x00"),
		"top/p.yaml":     "tests:\n- {name: set, program: b/*}\n- ./*/x.elf",
		"top/twice.yaml": "tests:\n- a/x.elf\n- {program: a/x.elf, args: 1}",
	} {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o755))
		require.NoError(t, os.WriteFile(name, []byte(content), 0o644))
	}
	for paths, want := range map[string]string{
		"top":                     "a/Y.ELF a/x.elf b/bare b/x.elf",
		"top/a/x.elf":             "x.elf",
		"top/b/x.elf top/a/x.elf": "b/x.elf a/x.elf",
		"top/a ./top/a/x.elf":     "Y.ELF x.elf",
		"top/p.yaml":              "set/bare set/x.elf a/x.elf b/x.elf",
		"top/p.yaml top/a/x.elf":  "p.yaml/set/bare p.yaml/set/x.elf p.yaml/a/x.elf p.yaml/b/x.elf a/x.elf",
	} {
		s, err := anyFlags().Load(strings.Fields(paths))
		require.NoError(t, err)
		assert.Equal(t, strings.Fields(want), names(s), paths)
	}
	_, err := anyFlags().Load([]string{"top/twice.yaml"})
	assert.ErrorContains(t, err, `twice.yaml:3: there is already a test named "a/x.elf", from top/twice.yaml:2`)
}

func TestShardsDivideASuiteWhateverItsOrder(t *testing.T) {
	var s Suite
	for i := range 23 {
		s = append(s, Test{Name: fmt.Sprint(i)})
	}
	reversed := slices.Clone(s)
	slices.Reverse(reversed)
	assert.Equal(t, s.ID(), reversed.ID())
	assert.NotEqual(t, s.ID(), s[1:].ID())
	for count := 1; count < 30; count++ {
		var all []string
		for index := 1; index <= count; index++ {
			part := names(s.Select(Shard{index, count}))
			assert.ElementsMatch(t, part, names(reversed.Select(Shard{index, count})))
			assert.InDelta(t, float64(len(s))/float64(count), len(part), 0.999)
			all = append(all, part...)
		}
		assert.ElementsMatch(t, names(s), all)
	}
}

func TestScheduledShard(t *testing.T) {
	slurm := func(id, count, first, last int) string {
		return fmt.Sprintf("SLURM_ARRAY_TASK_ID=%d SLURM_ARRAY_TASK_COUNT=%d SLURM_ARRAY_TASK_MIN=%d SLURM_ARRAY_TASK_MAX=%d", id, count, first, last)
	}
	for variables, want := range map[string]Shard{
		"":                                       Whole,
		"CI_NODE_TOTAL=1":                        Whole, // GitLab sets only this when jobs are not parallel.
		"CI_NODE_INDEX=2 CI_NODE_TOTAL=3":        {2, 3},
		"CI_NODE_INDEX=0 CI_NODE_TOTAL=3":        {},
		"TEST_SHARD_INDEX=0 TEST_TOTAL_SHARDS=3": {1, 3},
		"TEST_TOTAL_SHARDS=3":                    {},
		slurm(0, 4, 0, 3):                        {1, 4},
		slurm(4, 4, 1, 4):                        {4, 4},
		slurm(7, 1, 7, 7):                        Whole,
		slurm(14, 3, 10, 18):                     {2, 3},
		slurm(2, 3, 1, 8):                        {},
		slurm(2, 2, 1, 2) + " CI_NODE_INDEX=1 CI_NODE_TOTAL=5": {2, 2},
	} {
		got, err := ScheduledShard(func(name string) string {
			_, rest, _ := strings.Cut(variables, name+"=")
			value, _, _ := strings.Cut(rest, " ")
			return value
		})
		assert.Equal(t, want, got, variables)
		assert.Equal(t, want.Valid(), err == nil, variables)
	}
}
