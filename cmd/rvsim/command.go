package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/internal/host/console"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// These are the exit statuses that come from neither the guest nor a signal.
const (
	statusOK    = 0
	statusError = 1
)

// exitStatus is the error of a command that has already printed its messages. It
// only carries the status of the process.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// flagsEndAtOperand is the annotation of a command that passes every word after its
// first operand on to the guest.
const flagsEndAtOperand = "flags end at the first operand"

// newRootCommand builds the commands for a command line. If that starts with "run", it
// leaves out the flags of the flag form, because declaring them would slow every start.
func newRootCommand(env environment, args ...string) *cobra.Command {
	root := &cobra.Command{
		Use:           cmp.Or(env.name, "rvsim") + " --program FILE [flags]",
		Short:         "Simulate a RISC-V processor, with the flags of riscvOVPsim",
		Example:       "  rvsim run app.elf\n  rvsim --variant RV32IMAC --program app.elf",
		Args:          func(_ *cobra.Command, operands []string) error { return noOperands(operands) },
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	run := newRunCommand(env)
	if len(args) == 0 || args[0] != run.Name() {
		bindSession(root, newSession(env, flagForm))
	}
	root.AddCommand(run, newManPageCommand())
	root.SetHelpFunc(func(cmd *cobra.Command, _ []string) { writeHelp(cmd.OutOrStdout(), cmd, false) })
	return root
}

func newRunCommand(env environment) *cobra.Command {
	cmd := &cobra.Command{
		Use:         "run [flags] FILE [arguments]",
		Short:       "Run a program on a processor that suits it",
		Example:     "  rvsim run app.elf input.txt\n  rvsim run --stats --finishafter 1000000 app.elf",
		Annotations: map[string]string{flagsEndAtOperand: ""},
	}
	bindSession(cmd, newSession(env, runForm))
	return cmd
}

// bindSession declares the session's flags on cmd, and makes cmd run the session.
func bindSession(cmd *cobra.Command, s *session) {
	bindFlags(cmd.Flags(), s.groups)
	onValueError(cmd, func(operands []string) {
		// In the flag form an operand is a second mistake, such as a forgotten --argv.
		if s.form == runForm || len(operands) == 0 {
			s.claimFiles(slices.Concat(operands, controlFilesOf(cmd.Flags())))
			s.discard()
		}
	})
	cmd.RunE = func(cmd *cobra.Command, operands []string) error {
		if s.helpAll {
			writeHelp(cmd.OutOrStdout(), cmd, true)
			return nil
		}
		s.named.inputs = append(s.named.inputs, controlFilesOf(cmd.Flags())...)
		return exitStatus(s.execute(cmd.Context(), operands))
	}
}

func noOperands(operands []string) error {
	if len(operands) > 0 {
		return fmt.Errorf("unexpected word %q; a program follows --program, and its arguments follow --argv", operands[0])
	}
	return nil
}

// execute carries out one command line and returns the process status.
func execute(ctx context.Context, env environment, args []string) int {
	out := console.New(env.stdout, env.stderr, func(error) {})
	root := newRootCommand(env, args...)
	addRegressCommands(root, env, args)
	root.SetIn(env.stdin)
	root.SetOut(out.Stdout())
	root.SetErr(out.Stderr())

	cmd, args, err := prepare(root, env, args)
	if err == nil {
		root.SetArgs(args)
		err = root.ExecuteContext(ctx)
	}
	status, reported := errors.AsType[exitStatus](err)
	if err != nil && !reported {
		w := out.Stderr()
		if cmd == root {
			// Scripts written for riscvOVPsim look for errors on standard output.
			w = out.Stdout()
		}
		status = statusError
		fmt.Fprintln(w, errorMessage(idUsage, err))
	}
	if err := out.Flush(); err != nil {
		fmt.Fprintln(out.Stderr(), errorMessage(idOutput, outputError(err)))
		_ = out.Flush() // There is nowhere left to report an error.
		return statusError
	}
	return int(status)
}

// prepare finds the command that args name and sets its flags. It returns the
// words that are left for cobra: the command's name and its operands.
func prepare(root *cobra.Command, env environment, args []string) (*cobra.Command, []string, error) {
	cmd, name := root, []string(nil)
	if len(args) > 0 && !isFlag(args[0]) {
		switch args[0] {
		case cobra.ShellCompRequestCmd, cobra.ShellCompNoDescRequestCmd:
			args, err := prepareCompletion(root, args)
			return root, args, err
		case "help", "completion": // Cobra adds these commands when it starts.
			return root, args, checkTopic(root, args)
		}
		cmd = subcommand(root, args[0])
		if cmd == nil {
			return root, nil, unknownCommand(root, args[0])
		}
		name, args = args[:1:1], args[1:]
	}
	cmd.InitDefaultHelpFlag()
	p := parser{flags: cmd.Flags()}
	_, p.stopAtOperand = cmd.Annotations[flagsEndAtOperand]
	if env.controlFile != "" && p.flags.Lookup("controlfile") != nil {
		err := p.include(env.controlFile, word{})
		if p.refusal != nil {
			p.refusal = fmt.Errorf("%s: %w", controlFileVariable, p.refusal)
		}
		if err != nil {
			return cmd, nil, cmp.Or(p.refusal, fmt.Errorf("%s: %w", controlFileVariable, err))
		}
	}
	if err := p.parse(args); err != nil {
		return cmd, nil, cmd.FlagErrorFunc()(cmd, err)
	}
	return cmd, append(append(name, "--"), p.operands...), nil
}

// checkTopic refuses an unknown word after "help" or "completion", which cobra would
// ignore.
func checkTopic(root *cobra.Command, args []string) error {
	shells := []string{"bash", "fish", "powershell", "zsh"}
	switch {
	case len(args) < 2 || isFlag(args[1]):
	case args[0] == "completion" && !slices.Contains(shells, args[1]):
		return fmt.Errorf("unknown shell %q; choose one of %s", args[1], strings.Join(shells, ", "))
	case args[0] == "help" && args[1] != "help" && args[1] != "completion" && subcommand(root, args[1]) == nil:
		return unknownCommand(root, args[1])
	}
	return nil
}

func subcommand(root *cobra.Command, name string) *cobra.Command {
	for _, cmd := range root.Commands() {
		if cmd.Name() == name {
			return cmd
		}
	}
	return nil
}

func unknownCommand(root *cobra.Command, name string) error {
	if info, err := os.Stat(name); err == nil && !info.IsDir() || strings.HasSuffix(name, ".elf") {
		return fmt.Errorf("unknown command %q; to run that file, use: %s run %s", name, root.Name(), name)
	}
	names := []string{"help", "completion"}
	for _, cmd := range root.Commands() {
		if !cmd.Hidden {
			names = append(names, cmd.Name())
		}
	}
	if root.Flags().Lookup(name) != nil {
		return fmt.Errorf("unknown command %q; did you mean --%s?", name, name)
	}
	if nearest, ok := usertext.Nearest(name, names); ok {
		return fmt.Errorf("unknown command %q; did you mean %s?", name, nearest)
	}
	return fmt.Errorf("unknown command %q; --help lists the commands", name)
}
