package main

import (
	"encoding/json"
	"encoding/xml"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func exampleReport(t testing.TB) []byte {
	data, err := json.Marshal(report{Schema: schema, Programs: []comparison{
		timed("<b>&\x01", kindInteger, map[string][]int{subject: {250}, qemuUser: {1000}}),
		timed("paged.rv64", kindPaged, map[string][]int{subject: {500}, qemuSystem: {1000}}),
	}})
	require.NoError(t, err)
	return data
}

func TestChartDrawsRatiosToScale(t *testing.T) {
	svg, err := drawChart(exampleReport(t))
	require.NoError(t, err)
	type rect struct {
		Width float64 `xml:"width,attr"`
	}
	var drawn struct {
		Bars  []rect   `xml:"g>g>rect"`
		Texts []string `xml:"g>g>text"`
	}
	require.NoError(t, xml.Unmarshal([]byte(svg), &drawn))
	assert.Equal(t, []rect{{plotWidth}, {plotWidth / 2}}, drawn.Bars)
	assert.Subset(t, drawn.Texts, []string{`<b>&\x01`, "4.0× · 4000 MIPS", "paged *", "2.0× · 2000 MIPS"})
}

func TestChartRefusesOtherFiles(t *testing.T) {
	for text, message := range map[string]string{
		"program runner": "not a benchmark report",
		`{"schema": 2}`:  "schema 2",
		`{"schema": 1}`:  "no program ran on both",
	} {
		_, err := drawChart([]byte(text))
		assert.ErrorContains(t, err, message)
	}
}

func FuzzChart(f *testing.F) {
	f.Add(exampleReport(f))
	f.Add([]byte(`{"schema":1,"programs":[{"results":[{"runner":"rvsim","seconds":[1e-300]},{"runner":"qemu-user","seconds":[1e300]}]}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if svg, err := drawChart(data); err == nil {
			assert.NoError(t, xml.Unmarshal([]byte(svg), new(struct{})))
		}
	})
}
