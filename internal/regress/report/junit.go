package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"path"

	"github.com/rvsim-project/rvsim/internal/regress/results"
)

// junitSchema is the version of rvsim's use of the format.
const junitSchema = 1

type junitCase struct {
	XMLName   xml.Name      `xml:"testcase"`
	Name      string        `xml:"name,attr"`
	ClassName string        `xml:"classname,attr"`
	Time      string        `xml:"time,attr"`
	Failure   *junitProblem `xml:"failure"`
	Error     *junitProblem `xml:"error"`
	Stdout    string        `xml:"system-out,omitempty"`
	Stderr    string        `xml:"system-err,omitempty"`
}

type junitProblem struct {
	Type    results.Cause `xml:"type,attr"`
	Message string        `xml:"message,attr"`
	Text    string        `xml:",chardata"`
}

// JUnit writes the set as JUnit XML. Each of its problems is a test case in
// error, so that a viewer does not show part of a suite as a success.
func JUnit(w io.Writer, set *results.Set, problems []string) error {
	sum := set.Summary()
	counts := fmt.Sprintf(`name="rvsim" tests="%d" failures="%d" errors="%d" time="%.3f"`,
		sum.Tests()+len(problems), sum.Failed, sum.Errors+len(problems), sum.Seconds)
	fmt.Fprintf(w, "%s<testsuites %s>\n  <testsuite %[2]s skipped=\"0\">\n", xml.Header, counts)
	fmt.Fprintf(w, "    <properties><property name=\"rvsim.schema\" value=\"%d\"/></properties>\n", junitSchema)

	encoder := xml.NewEncoder(w)
	encoder.Indent("    ", "  ")
	for i, problem := range problems {
		detail := &junitProblem{"incomplete", problem, problem}
		if err := encoder.Encode(junitCase{Name: fmt.Sprintf("(incomplete results %d)", i+1), ClassName: "rvsim", Time: "0", Error: detail}); err != nil {
			return err
		}
	}
	all := func(results.Entry) bool { return true }
	if err := set.Each(all, func(r *results.Result) error { return encoder.Encode(newJUnitCase(r)) }); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n  </testsuite>\n</testsuites>\n")
	return err
}

func newJUnitCase(r *results.Result) junitCase {
	c := junitCase{Name: r.Name, ClassName: path.Dir(r.Name), Time: fmt.Sprintf("%.3f", r.Seconds), Stdout: r.Stdout, Stderr: r.Stderr}
	if c.ClassName == "." {
		c.ClassName = "rvsim"
	}
	switch r.Status {
	case results.Fail:
		c.Failure = &junitProblem{r.Cause, r.Message, explain(r, false)}
	case results.Error:
		c.Error = &junitProblem{r.Cause, r.Message, explain(r, false)}
	}
	return c
}
