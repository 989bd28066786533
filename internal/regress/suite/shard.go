package suite

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// MaxShards is the most that a suite can be divided into.
const MaxShards = 1 << 20

// BazelJUnitVariable names the file in which Bazel looks for a test's JUnit XML.
const BazelJUnitVariable = "XML_OUTPUT_FILE"

// Shard is part Index, from 1, of Count.
type Shard struct{ Index, Count int }

// Whole is the shard that has every test.
var Whole = Shard{1, 1}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Valid reports whether there is such a shard.
func (s Shard) Valid() bool { return 1 <= s.Index && s.Index <= s.Count && s.Count <= MaxShards }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	s := Shard{number(index), number(count)}
	if !s.Valid() {
		return Shard{}, errors.New("expected I/N with I from 1 to N, such as 2/8")
	}
	return s, nil
}

// number returns -1 for anything but a natural number.
func number(text string) int {
	n, err := usertext.Uint(strings.TrimSpace(text))
	if err != nil || n > math.MaxInt32 {
		return -1
	}
	return int(n)
}

// Select returns a shard's tests. They are dealt out in the order of their
// names, so neighbours, which tend to take equally long, go to different shards.
func (s Suite) Select(shard Shard) Suite {
	if shard == Whole {
		return s
	}
	chosen := make([]bool, len(s))
	for rank, i := range s.byName() {
		chosen[i] = rank%shard.Count == shard.Index-1
	}
	var part Suite
	for i, t := range s {
		if chosen[i] {
			part = append(part, t)
		}
	}
	return part
}

// scheduler is a system that starts several jobs, and tells each its number.
type scheduler struct {
	name      string
	variables []string // the first shows that the scheduler is there
	shard     func(values []int) Shard
}

// findScheduler returns the innermost one that has started this process: Bazel
// may run in a Slurm job that a GitLab job submitted.
func findScheduler(getenv func(string) string) (scheduler, bool) {
	schedulers := []scheduler{
		{"Bazel", []string{"TEST_TOTAL_SHARDS", "TEST_SHARD_INDEX"}, func(v []int) Shard { return Shard{v[1] + 1, v[0]} }},
		{"Slurm", []string{"SLURM_ARRAY_TASK_ID", "SLURM_ARRAY_TASK_COUNT", "SLURM_ARRAY_TASK_MIN", "SLURM_ARRAY_TASK_MAX"}, slurmShard},
		{"GitLab", []string{"CI_NODE_INDEX", "CI_NODE_TOTAL"}, func(v []int) Shard { return Shard{v[0], v[1]} }},
	}
	for _, s := range schedulers {
		if getenv(s.variables[0]) != "" && (s.name != "GitLab" || !isGitLabMatrix(getenv)) {
			return s, true
		}
	}
	return scheduler{}, false
}

// isGitLabMatrix tells `parallel: matrix` from `parallel: N`, which sets the same
// variables. A matrix's jobs differ in their settings, so each must run every
// test. GitLab names them "test: [a, b]", and the others "test 1/3".
func isGitLabMatrix(getenv func(string) string) bool {
	name := strings.TrimSpace(getenv("CI_JOB_NAME"))
	return strings.Contains(name, ": [") && !strings.HasSuffix(name, " "+getenv("CI_NODE_INDEX")+"/"+getenv("CI_NODE_TOTAL"))
}

// ScheduledShard returns the shard that Bazel, Slurm or GitLab has assigned to
// this process, or else Whole.
func ScheduledShard(getenv func(string) string) (Shard, error) {
	s, ok := findScheduler(getenv)
	if !ok {
		return Whole, nil
	}
	var values []int
	var shown []string
	for _, name := range s.variables {
		values, shown = append(values, number(getenv(name))), append(shown, name+"="+getenv(name))
	}
	if shard := s.shard(values); shard.Valid() {
		return shard, acknowledgeBazel(getenv("TEST_SHARD_STATUS_FILE"))
	}
	return Shard{}, fmt.Errorf("cannot tell the shard from %s; give it with --shard I/N, or run every test with --shard 1/1", strings.Join(shown, " "))
}

// ShardSource names what ScheduledShard goes by, such as "Slurm's SLURM_ARRAY_TASK_ID".
func ShardSource(getenv func(string) string) string {
	s, ok := findScheduler(getenv)
	if !ok {
		return ""
	}
	return s.name + "'s " + s.variables[0]
}

// slurmShard numbers the tasks of an evenly spaced array, whatever its first ID.
func slurmShard(v []int) Shard {
	id, count, first, last := v[0], v[1], v[2], v[3]
	if count < 1 || first < 0 || id < first {
		return Shard{}
	}
	step := max(1, (last-first)/max(1, count-1))
	if first+step*(count-1) != last || (id-first)%step != 0 {
		return Shard{}
	}
	return Shard{(id-first)/step + 1, count}
}

// acknowledgeBazel creates the file by which Bazel knows that sharding was obeyed.
func acknowledgeBazel(path string) error {
	if path == "" {
		return nil
	}
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		return fmt.Errorf("cannot create Bazel's TEST_SHARD_STATUS_FILE: %w", err)
	}
	return nil
}
