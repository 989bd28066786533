package report

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/attach/coverage"
	"github.com/rvsim-project/rvsim/internal/regress/results"
)

// Coverage merges the instruction coverage of a suite's tests.
type Coverage struct {
	// Threshold is the count at which a point is hit.
	Threshold uint64
	// Data is nil until a result with coverage has been added.
	Data *coverage.Data
}

// Add merges a result's coverage into Data, if the result has any.
func (c *Coverage) Add(r *results.Result) error {
	if r.Coverage == nil {
		return nil
	}
	data := new(coverage.Data)
	if err := data.UnmarshalJSON(r.Coverage); err != nil {
		return fmt.Errorf("cannot read the coverage of %s: %w", r.Name, err)
	}
	if c.Data == nil {
		c.Data = data
	} else {
		c.Data.Merge(data)
	}
	return nil
}

// Summary summarises the merged coverage. It returns nil if no result had any.
func (c *Coverage) Summary() *coverage.Summary {
	if c.Data == nil {
		return nil
	}
	summary := c.Data.Summarise(c.Threshold)
	return &summary
}
