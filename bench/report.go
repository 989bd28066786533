package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// schema is the version of the report's JSON. It changes when a field goes or changes its meaning.
const schema = 1

type report struct {
	Schema    int               `json:"schema"`
	Date      string            `json:"date"`
	Platform  string            `json:"platform"`
	Processor string            `json:"processor,omitempty"`
	Versions  map[string]string `json:"versions"` // The key is the runner's name.
	Rounds    int               `json:"rounds"`
	Short     bool              `json:"short,omitempty"`
	Programs  []comparison      `json:"programs"`
	Means     []mean            `json:"integer_means,omitempty"`
}

func newReport(ctx context.Context, o options, runners []runner) *report {
	r := &report{
		Schema: schema, Date: time.Now().UTC().Format(time.DateOnly), Platform: runtime.GOOS + "/" + runtime.GOARCH,
		Processor: processorName(), Versions: map[string]string{}, Rounds: o.rounds, Short: o.short,
	}
	for _, each := range runners {
		if each.versioned {
			r.Versions[each.name] = versionOf(ctx, each.tools[0])
		}
	}
	return r
}

func versionOf(ctx context.Context, tool string) string {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	out, err := exec.CommandContext(ctx, tool, "--version").Output()
	if err != nil {
		return "unknown"
	}
	line, _, _ := strings.Cut(string(out), "\n")
	return strings.TrimSpace(line)
}

// failure returns an error if any run failed.
func (r *report) failure() error {
	var failed []string
	for _, c := range r.Programs {
		for _, each := range c.Results {
			if each.Error != "" {
				failed = append(failed, printable(c.Name)+" on "+each.Runner)
			}
		}
	}
	if failed == nil {
		return nil
	}
	return fmt.Errorf("failed: %s", strings.Join(failed, ", "))
}

func (r *report) write(path string) error {
	data, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, append(data, '\n'), 0o666)
}

func parseReport(data []byte) (*report, error) {
	var r report
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, fmt.Errorf("not a benchmark report (%w); `make bench` writes one", err)
	}
	if r.Schema != schema {
		return nil, fmt.Errorf("the report has schema %d, not %d; `make bench` writes a new one", r.Schema, schema)
	}
	return &r, nil
}
