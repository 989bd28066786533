package coverage

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// reportVersion is the version of the report's layout.
const reportVersion = 1

// Totals returns the lines that end a report. Scripts written for riscvOVPsim
// look for these labels, and split the lines at their colons.
func (s Summary) Totals() []string {
	line := func(label string, r Ratio) string { return fmt.Sprintf("%s : %v : %.2f%%", label, r, r.Percent()) }
	return []string{line("Unique instructions", s.Instructions), line("Coverage points hit", s.Points)}
}

// WriteText writes the report. Without showUncovered, it lists only the items that ran.
func (s Summary) WriteText(w io.Writer, showUncovered bool) error {
	var b bytes.Buffer
	fmt.Fprintf(&b, "rvsim coverage report, version %d\n\n", reportVersion)
	fmt.Fprintf(&b, "Cover         %v\nProcessors    %s\nRuns          %d\nInstructions  %d\nThreshold     %d\n",
		s.Level, strings.Join(s.Processors, ", "), s.Runs, s.Executed, s.Threshold)
	for _, section := range s.Sections {
		section.writeText(&b, showUncovered)
	}
	fmt.Fprintf(&b, "\n%s\n", strings.Join(s.Totals(), "\n"))
	_, err := b.WriteTo(w)
	return err
}

func (s Section) writeText(b *bytes.Buffer, showUncovered bool) {
	fmt.Fprintf(b, "\n%s: %v points, %.2f%%", s.Name, s.Points, s.Points.Percent())
	if !s.Counted {
		b.WriteString(" (outside --extensions, so not in the total)")
	}
	b.WriteByte('\n')
	width := 0
	for _, item := range s.Items {
		width = max(width, len(item.Name))
	}
	var never []string
	for _, item := range s.Items {
		if item.Count == 0 {
			never = append(never, item.Name)
			continue
		}
		fmt.Fprintf(b, "  %-*s %14d %9v\n", width, item.Name, item.Count, item.Points)
		for _, missed := range item.Missed {
			if showUncovered {
				fmt.Fprintf(b, "      missed %s\n", missed)
			}
		}
	}
	if showUncovered && len(never) > 0 {
		fmt.Fprintf(b, "  never exercised: %s\n", strings.Join(never, ", "))
	}
}
