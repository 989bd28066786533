package report

import (
	_ "embed" // The page's template is embedded.
	"html/template"
	"io"
	"slices"
	"time"

	"github.com/rvsim-project/rvsim/internal/attach/coverage"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/compare"
	"github.com/rvsim-project/rvsim/internal/regress/results"
)

//go:embed page.html
var pageTemplate string

// maxDetailed is how many failures a page explains, so that a browser can still
// open it when everything has failed.
const maxDetailed = 500

// Page is a web page that needs no other file and has no script.
type Page struct {
	Results  *results.Set
	Problems []string
	// Baseline and Coverage may be nil.
	Baseline *results.Set
	Coverage *coverage.Summary
}

// pageView is what the template sees.
type pageView struct {
	Page
	results.Summary
	Started     time.Time
	Versions    []string
	Failures    []*results.Result
	NewlyFailed map[string]bool
	// Unexplained counts the failures beyond maxDetailed.
	Unexplained int
	Changes     *compare.Suites
}

// Write writes the page.
func (p Page) Write(w io.Writer) error {
	view, err := p.view()
	if err != nil {
		return err
	}
	page, err := template.New("page").Funcs(template.FuncMap{
		"count": plain.Count[int], "number": plain.Count[uint64], "plural": plain.Plural[int],
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(w, view)
}

func (p Page) view() (*pageView, error) {
	v := &pageView{Page: p, Summary: p.Results.Summary(), NewlyFailed: map[string]bool{}}
	for i, run := range p.Results.Runs() {
		if i == 0 || run.Started.Before(v.Started) {
			v.Started = run.Started.UTC()
		}
		if version := plain.Line(run.Version); !slices.Contains(v.Versions, version) {
			v.Versions = append(v.Versions, version)
		}
	}
	if p.Baseline != nil {
		v.Changes = compare.Match(p.Baseline, p.Results)
		for _, name := range v.Changes.Broken {
			v.NewlyFailed[name] = true
		}
	}
	// New failures come first.
	for _, isNew := range []bool{true, false} {
		wanted := func(e results.Entry) bool {
			return e.Failed() && v.NewlyFailed[e.Name] == isNew && len(v.Failures) < maxDetailed
		}
		if err := p.Results.Each(wanted, func(r *results.Result) error {
			v.Failures = append(v.Failures, r)
			return nil
		}); err != nil {
			return nil, err
		}
	}
	v.Unexplained = v.Failed + v.Errors - len(v.Failures)
	return v, nil
}
