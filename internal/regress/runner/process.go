package runner

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/rvsim-project/rvsim/internal/regress/results"
)

// exitTimeout is how long a worker has to exit once its input is closed.
const exitTimeout = 2 * time.Second

// process is the pool's end of a worker.
type process struct {
	cmd     *exec.Cmd
	kill    func()
	jobs    io.WriteCloser
	answers *json.Decoder
	stderr  excerpt
}

func startProcess(ctx context.Context, command []string) (*process, error) {
	p := new(process)
	ctx, p.kill = context.WithCancel(ctx)
	p.cmd = exec.CommandContext(ctx, command[0], command[1:]...)
	// Each worker would otherwise size its collector for all of the host's cores.
	p.cmd.Env = append(os.Environ(), "GOMAXPROCS=2")
	p.cmd.Stderr = &p.stderr
	answers, err := p.cmd.StdoutPipe()
	if err == nil {
		p.jobs, err = p.cmd.StdinPipe()
	}
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		p.kill()
		return nil, fmt.Errorf("cannot start a process to run tests in: %w; try fewer --jobs", err)
	}
	p.answers = json.NewDecoder(answers)
	return p, nil
}

// ask sends the worker a job and returns the result, or nil if the worker gives no
// answer. It kills a worker that exceeds timeLimit. A limit of 0 means no limit.
func (p *process) ask(j job, timeLimit time.Duration) (r *results.Result, overdue bool) {
	if timeLimit != 0 {
		timer := time.AfterFunc(timeLimit, p.kill)
		defer func() { overdue = !timer.Stop() }()
	}
	r = new(results.Result)
	if err := json.NewEncoder(p.jobs).Encode(j); err != nil {
		return nil, false
	}
	if err := p.answers.Decode(r); err != nil || r.Status == "" {
		return nil, false
	}
	return r, false
}

// stop ends the worker, and returns how it ended and what it printed.
func (p *process) stop() (status, stderr string) {
	defer p.kill()
	defer time.AfterFunc(exitTimeout, p.kill).Stop()
	_ = p.jobs.Close()
	_ = p.cmd.Wait() // ProcessState holds the same information.
	return p.cmd.ProcessState.String(), p.stderr.String()
}
