package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/rvsim-project/rvsim/internal/attach/coverage"
	"github.com/rvsim-project/rvsim/internal/host/console"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// commandForm is the way in which a simulation was asked for. It decides the
// defaults.
type commandForm uint8

const (
	flagForm commandForm = iota // This is `rvsim --program FILE`, as with riscvOVPsim.
	runForm                     // This is `rvsim run FILE`.
)

// session is one simulation, from its flags to its status. Sessions share nothing.
type session struct {
	env    environment
	form   commandForm
	groups []group
	named  namedFiles
	fileClaims

	// Flags set these.
	config         sim.Config
	programs       []program
	limit          uint64 // in instructions
	noSimulation   bool
	stopOnControlC bool
	helpAll        bool
	// queries print the answers to flags such as --version, instead of a simulation.
	queries []func(io.Writer) error

	// programOptional is set by a group that has its own source of code.
	programOptional bool
	// debugged is set if GDB may take control, perhaps on this terminal.
	debugged bool
	// drive runs the loaded machine to its end. A group may replace it.
	drive func() sim.Stop

	ctx     context.Context
	cancel  context.CancelFunc
	console *console.Console
	log     logger
	machine *sim.Machine
	tracer  *trace.Tracer
	// timeUp is set if --finishtime ended the run.
	timeUp  bool
	closers []func(outcome) error

	// coverage is nil unless this run's coverage is measured.
	coverage *coverage.Collector
	// coverageTaken is set if the caller of launch reports the coverage, so that the
	// session need not.
	coverageTaken bool
}

func newSession(env environment, form commandForm) *session {
	s := &session{env: env, form: form, limit: sim.NoLimit}
	s.drive = func() sim.Stop { return s.machine.Run(s.ctx, s.limit) }
	s.console = console.New(env.stdout, env.stderr, func(error) { s.cancel() })
	s.log = logger{out: s.console.Stdout(), holding: true, fatal: s.abort}
	if form == runForm {
		s.log.out, s.log.terse = s.console.Stderr(), true
	}
	s.config = sim.Config{
		RunDefaults:  form == runForm,
		DropExitCode: env.standsInForOVPsim(),
		Stdin:        env.stdin,
		Stdout:       s.console.Stdout(),
		Stderr:       s.console.Stderr(),
		Log:          s.log.print,
	}
	s.groups = newGroups(s)
	s.named.watch(s.groups)
	return s
}

// launch takes the words of `rvsim run`, or of the flag form, and loads the
// machine. Unless it fails, the caller must call simulate. Any number of
// launches may be under way at once.
func (s *session) launch(ctx context.Context, words []string) error {
	p := parser{flags: pflag.NewFlagSet("", pflag.ContinueOnError), stopAtOperand: s.form == runForm}
	bindFlags(p.flags, s.groups)
	if err := p.parse(words); err != nil {
		return err
	}
	if s.form == flagForm && len(p.operands) > 0 {
		return noOperands(p.operands)
	}
	err := s.configure(ctx, p.operands)
	if err == nil {
		err = s.load()
	}
	if err != nil {
		s.close(failure(err))
	}
	return err
}

// execute does what the flags ask, reports any error, and returns the status.
func (s *session) execute(ctx context.Context, operands []string) int {
	err := s.configure(ctx, operands)
	if err == nil && len(s.queries) > 0 {
		err = s.answer()
		if err == nil {
			return s.close(outcome{}).status
		}
	}
	if err == nil {
		err = s.load()
	}
	if err != nil {
		s.log.report(idSetUp, err)
		return s.close(failure(err)).status
	}
	return s.simulate().status
}

// configure completes s.config. The operands are FILE and its arguments.
func (s *session) configure(ctx context.Context, operands []string) error {
	s.ctx, s.cancel = context.WithCancel(ctx)
	if len(operands) > 0 {
		s.programs = append(s.programs, program{path: operands[0], kind: withEntry})
		s.config.Args = append(append([]string{}, s.config.Args...), operands[1:]...)
	}
	s.claimFiles(operands[:min(1, len(operands))])
	s.clearOutputs()
	return s.eachGroup(func(g group) func() error { return g.configure })
}

func (s *session) answer() error {
	for _, query := range s.queries {
		if err := query(s.console.Stdout()); err != nil {
			return err
		}
	}
	return nil
}

// load builds the machine and attaches everything to it.
func (s *session) load() (err error) {
	if err := s.refusal(); err != nil {
		return err
	}
	s.machine, err = sim.New(s.config)
	if err != nil {
		return err
	}
	if err := s.eachGroup(func(g group) func() error { return g.attach }); err != nil {
		return err
	}
	if !s.programOptional && !s.noSimulation && !slices.ContainsFunc(s.programs, program.hasCode) {
		if s.form == runForm {
			return errors.New("no program to run; name an ELF file after the flags, or see --help")
		}
		return errors.New("no program to run; name an ELF file with --program, or see --help")
	}
	s.warnOfUnusedSettings()
	// A run of no instructions attaches the host calls and the signature, so that
	// mistakes in their settings are found during set-up too.
	stop := s.machine.Run(s.ctx, 0)
	if stop.Reason == sim.Failed {
		return stop.Err
	}
	return s.log.failure
}

// simulate runs the loaded machine, prints what surrounds the run, and closes the session.
func (s *session) simulate() outcome {
	s.log.open()
	var o outcome
	err := s.eachGroup(func(g group) func() error { return g.start })
	if err == nil && !s.noSimulation {
		o = s.run()
	}
	if err == nil {
		err = s.eachGroup(func(g group) func() error { return g.stopped })
	}
	s.check(&o, idRun, err)
	if o.simulated {
		s.log.statistics(o.statistics)
	}
	s.log.finish()
	return s.close(o)
}

func (s *session) run() outcome {
	started := time.Now()
	user, system := cpuTime()
	stop := s.drive()
	if s.timeUp && stop.Reason == sim.Finished {
		stop.Reason = sim.Limit
	}
	if err := s.console.Flush(); err != nil && stop.Reason == sim.Cancelled {
		stop = sim.Stop{Reason: sim.Failed} // The close method reports the lost output.
	}
	o := outcome{simulated: true, stop: stop, statistics: s.measure()}
	o.statistics.Elapsed = time.Since(started)
	userNow, systemNow := cpuTime()
	o.statistics.User, o.statistics.System = userNow-user, systemNow-system
	s.setStatus(&o)
	return o
}

// abort stops the run, if there is one, from within a hook.
func (s *session) abort(err error) {
	if s.machine != nil {
		s.machine.Fail(err)
	}
}

// atClose registers work for the very end, when the status is known. The functions
// run in reverse order, and also after a failed set-up.
func (s *session) atClose(f func(outcome) error) { s.closers = append(s.closers, f) }

// close releases the session. An error on the way fails the outcome.
func (s *session) close(o outcome) outcome {
	if s.machine != nil {
		s.check(&o, idOutput, s.machine.Close())
	}
	s.check(&o, idRun, s.log.failure)
	lost := false
	flush := func() {
		if err := s.console.Flush(); err != nil && !lost {
			lost = true
			o.fail(outputError(err))
			fmt.Fprintln(s.console.Stderr(), errorMessage(idOutput, outputError(err)))
			_ = s.console.Flush() // There is nowhere left to report an error.
		}
	}
	for _, closer := range slices.Backward(s.closers) {
		flush()
		s.check(&o, idOutput, closer(o))
	}
	flush()
	s.cancel()
	return o
}

// check reports err, if there is one, and fails the outcome with it.
func (s *session) check(o *outcome, id string, err error) {
	if err != nil {
		s.log.report(id, err)
		o.fail(err)
	}
}

func (s *session) eachGroup(stage func(group) func() error) error {
	for _, g := range s.groups {
		if f := stage(g); f != nil {
			if err := f(); err != nil {
				return err
			}
		}
	}
	return nil
}
