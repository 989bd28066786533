package main

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"text/template"
)

//go:embed chart.svg.tmpl
var chartTemplate string

// These are the chart's dimensions, in pixels.
const (
	plotWidth  = 450.0
	barHeight  = 13
	barPitch   = 15
	groupGap   = 9
	chartFrame = 108 // This is the space above and below the plot together.
)

// A chart shows rvsim's speed as a multiple of QEMU's: a bar for each program.
// Positions are relative to the plot's top left corner.
type chart struct {
	Caption            string
	Height, PlotHeight int
	BarHeight          int
	Bars               []bar
	Ticks              []tick
	// Parity is the length of a bar for the same speed as QEMU's.
	Parity float64
}

type bar struct {
	Label, Figures string // Label is empty on the second bar of a workload.
	XLEN, Y        int
	Width, ratio   float64
}

type tick struct {
	X     float64
	Label string
}

func chartFile(reportPath, chartPath string) error {
	data, err := os.ReadFile(reportPath)
	if err != nil {
		return err
	}
	svg, err := drawChart(data)
	if err != nil {
		return fmt.Errorf("%s: %w", reportPath, err)
	}
	return os.WriteFile(chartPath, []byte(svg), 0o666)
}

func drawChart(reportJSON []byte) (string, error) {
	r, err := parseReport(reportJSON)
	if err != nil {
		return "", err
	}
	return r.chart()
}

var errNoBars = errors.New("no program ran on both rvsim and QEMU; install QEMU and run `make bench` again")

// writeChart draws the report, if it has anything to draw.
func (r *report) writeChart(path string) error {
	svg, err := r.chart()
	if errors.Is(err, errNoBars) {
		return nil
	} else if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(svg), 0o666)
}

func (r *report) chart() (string, error) {
	c := chart{BarHeight: barHeight, Caption: printable(fmt.Sprintf("Whole-process time, fastest of %d. %s %s", r.Rounds, r.Platform, r.Processor))}
	c.addBars(r.Programs)
	if len(c.Bars) == 0 {
		return "", errNoBars
	}
	c.scale()
	var svg strings.Builder
	err := template.Must(template.New("chart").Parse(chartTemplate)).Execute(&svg, c)
	return svg.String(), err
}

func (c *chart) addBars(programs []comparison) {
	previous := ""
	for _, p := range programs {
		ratio, ok := p.ratio(subject, qemuUser)
		label := printable(strings.TrimSuffix(strings.TrimSuffix(p.Name, ".elf"), withWidth("", p.XLEN)))
		if !ok {
			ratio, ok = p.ratio(subject, qemuSystem)
			label += " *"
		}
		if !ok {
			continue
		}
		b := bar{XLEN: p.XLEN, ratio: ratio, Figures: fmt.Sprintf("%.1f×", ratio)}
		// MIPS mean little for a program whose time goes to start-up and translation.
		if p.Kind != kindOnce {
			b.Figures += fmt.Sprintf(" · %.0f MIPS", p.Results[0].MIPS)
		}
		if label != previous {
			b.Label, previous = label, label
			c.PlotHeight += groupGap
		}
		b.Y = c.PlotHeight
		c.PlotHeight += barPitch
		c.Bars = append(c.Bars, b)
	}
	c.PlotHeight += groupGap
	c.Height = c.PlotHeight + chartFrame
}

// scale fits the longest bar to the plot, with at most ten whole-numbered ticks.
func (c *chart) scale() {
	longest := max(1, slices.MaxFunc(c.Bars, func(a, b bar) int { return cmp.Compare(a.ratio, b.ratio) }).ratio)
	c.Parity = plotWidth / longest
	for i := range c.Bars {
		c.Bars[i].Width = c.Bars[i].ratio * c.Parity
	}
	step := math.Ceil(longest / 9)
	for i := 0.0; i < 10 && i*step <= longest; i++ {
		c.Ticks = append(c.Ticks, tick{i * step * c.Parity, fmt.Sprintf("%g×", i*step)})
	}
}
