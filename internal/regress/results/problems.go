package results

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// maxListed is how many missing shards are named.
const maxListed = 20

// Problems says in what ways the set is not exactly one result for every test
// of its suites.
func (s *Set) Problems() []string {
	return append(s.missingShards(), s.ShardProblems()...)
}

// ShardProblems is like Problems, but does not report shards that are missing
// altogether.
func (s *Set) ShardProblems() []string {
	var problems []string
	for _, file := range s.unstarted {
		problems = append(problems, fmt.Sprintf("'%s' is incomplete: it has no results; run its tests again", file))
	}
	for _, p := range s.parts {
		if p.results != p.Tests {
			problems = append(problems, p.miscount())
		}
	}
	if repeat := s.repeats(); repeat != "" {
		problems = append(problems, repeat)
	}
	return problems
}

func (p *part) miscount() string {
	subject := fmt.Sprintf("'%s'", p.file)
	if p.Count > 1 {
		subject = fmt.Sprintf("shard %s in %s", p.Shard(), subject)
	}
	if p.results > p.Tests {
		return fmt.Sprintf("%s has %d results for %s; give each run a file of its own", subject, p.results, plain.Plural(p.Tests, "test"))
	}
	damage := ""
	if p.damaged != 0 {
		damage = fmt.Sprintf(", and line %d is cut off or damaged", p.damaged)
	}
	return fmt.Sprintf("%s is incomplete: it has %d of %s%s; finish it with `rvsim test --resume`", subject, p.results, plain.Plural(p.Tests, "result"), damage)
}

// missingShards describes the shards that no file holds. Files that differ in their
// suite or their number of shards are checked separately.
func (s *Set) missingShards() []string {
	type division struct {
		suite string
		count int
	}
	present := map[division]map[int]bool{}
	var firsts []*part
	for _, p := range s.parts {
		d := division{p.Suite, p.Count}
		if present[d] == nil {
			present[d], firsts = map[int]bool{}, append(firsts, p)
		}
		present[d][p.Index] = true
	}
	var problems []string
	for _, p := range firsts {
		problem := describeMissing(present[division{p.Suite, p.Count}], p.Count)
		switch {
		case problem == "":
		case len(firsts) > 1:
			problems = append(problems, fmt.Sprintf("%s from the run of '%s'; the other files have another list of tests or number of shards", problem, p.file))
		default:
			problems = append(problems, problem+"; name the result file of every shard")
		}
	}
	return problems
}

func describeMissing(present map[int]bool, count int) string {
	var listed []string
	for i := 1; i <= count && len(listed) < maxListed; i++ {
		if !present[i] {
			listed = append(listed, strconv.Itoa(i)+"/"+strconv.Itoa(count))
		}
	}
	switch missing, list := count-len(present), strings.Join(listed, ", "); {
	case missing == 0:
		return ""
	case missing == 1:
		return "shard " + list + " is missing"
	case missing > len(listed):
		return fmt.Sprintf("shards %s and %d more are missing", list, missing-len(listed))
	default:
		return "shards " + list + " are missing"
	}
}

func (s *Set) repeats() string {
	count, example := 0, ""
	for i := 1; i < len(s.Entries); i++ {
		if a, b := s.Entries[i-1], s.Entries[i]; a.Name == b.Name {
			count++
			if count == 1 {
				example = fmt.Sprintf("%s in '%s' and '%s'", a.Name, a.part.file, b.part.file)
			}
		}
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%s repeated, such as %s; name each shard's file once, and no file of an earlier run", plain.Plural(count, "result"), example)
}
