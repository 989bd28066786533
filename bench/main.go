package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

type options struct {
	root, rvsim, baseline, json string
	workloads, elfs, peers      []string
	rounds                      int
	short                       bool
	timeout                     time.Duration
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := newCommand().ExecuteContext(ctx)
	stop()
	if err != nil {
		os.Exit(1)
	}
}

func newCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:               "bench",
		Short:             "Run rvsim and its peers on the same programs",
		Long:              "Run rvsim and its peers on the same programs. `go doc ./bench` describes the method.\n\n" + choices(),
		Args:              cobra.NoArgs,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		RunE: func(cmd *cobra.Command, _ []string) error {
			return benchmark(cmd.Context(), o, cmd.OutOrStdout())
		},
	}
	f := cmd.Flags()
	f.StringSliceVarP(&o.workloads, "workloads", "w", nil, "workloads or kinds, each with an optional .rv32 or .rv64, or all (default all, or none with --elf)")
	f.StringArrayVar(&o.elfs, "elf", nil, "your own program, as \"[KIND=]FILE [ARGUMENT...]\"; double quotes group words; repeatable")
	f.StringSliceVarP(&o.peers, "peers", "p", nil, "what to run beside rvsim (default all that are installed, but native; closure and qemu-system only where a target needs them)")
	f.IntVarP(&o.rounds, "rounds", "r", 3, "runs of each program on each runner")
	f.BoolVar(&o.short, "short", false, "run the workloads at their smallest scale: checks results, measures little")
	f.DurationVar(&o.timeout, "timeout", 2*time.Minute, "longest time for one run")
	f.StringVar(&o.json, "json", filepath.Join("build", "bench.json"), "where to write the report; its chart goes beside it, as .svg")
	f.StringVar(&o.rvsim, "rvsim", "./rvsim", "the binary to measure")
	f.StringVar(&o.baseline, "baseline", "", "another rvsim binary, to run as the peer baseline")
	f.StringVar(&o.root, "root", ".", "the repository's root")
	cmd.AddCommand(&cobra.Command{
		Use:   "chart REPORT.json CHART.svg",
		Short: "Draw a report as a chart",
		Args:  cobra.ExactArgs(2),
		RunE:  func(_ *cobra.Command, args []string) error { return chartFile(args[0], args[1]) },
	})
	return cmd
}

// choices lists the names that the flags accept.
func choices() string {
	var b strings.Builder
	b.WriteString("Kinds and their workloads:\n")
	for _, k := range kinds {
		fmt.Fprintf(&b, "  %-16s%s\n", k, strings.Join(workloadsOf(k), " "))
	}
	fmt.Fprintf(&b, "\nPeers: %s", strings.Join(peerNames(), " "))
	return b.String()
}

func benchmark(ctx context.Context, o options, out io.Writer) error {
	if o.rounds < 1 {
		return errors.New("--rounds must be at least 1")
	}
	runners, err := chooseRunners(o)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "rvsim-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	programs, err := choosePrograms(o, scratch)
	if err != nil {
		return err
	}

	r := newReport(ctx, o, runners)
	t := newTable(out, programs)
	t.header(r)
	m := meter{rounds: o.rounds, timeout: o.timeout, scratch: scratch}
	for _, p := range programs {
		if err := p.generate(scratch); err != nil {
			return err
		}
		c := m.compare(ctx, p, runners)
		if ctx.Err() != nil {
			break
		}
		r.Programs = append(r.Programs, c)
		t.comparison(c)
	}
	r.Means = integerMeans(r.Programs)
	t.means(r.Means)
	return errors.Join(r.write(o.json), r.writeChart(strings.TrimSuffix(o.json, ".json")+".svg"), r.failure(), context.Cause(ctx))
}
