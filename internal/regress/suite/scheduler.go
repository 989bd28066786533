package suite

import (
	"fmt"
	"os"
	"strings"
)

// scheduler is a system that starts several jobs, and tells each its number.
type scheduler struct {
	name string
	// variables lists the environment variables that shard needs. The scheduler is in
	// use if the first one is set.
	variables []string
	shard     func(values []int) Shard
}

// findScheduler returns the innermost scheduler that has started this process. For
// example, Bazel may run in a Slurm job that a GitLab job submitted.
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

// ShardSource names the variable that ScheduledShard uses, such as "Slurm's
// SLURM_ARRAY_TASK_ID".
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
