package testbin

import (
	"context"
	"errors"
	"os/exec"
	"strings"
	"testing"
	"time"

	"rmhd/internal/testing/mpitest"
)

// Command prepares rmhd on some ranks, or for 0 ranks with no launcher. It is
// ended at a time limit, or with the test.
func Command(tb testing.TB, ranks int, args ...string) *exec.Cmd {
	tb.Helper()
	return Program(tb, ranks, Path(tb), args...)
}

// Program is Command for another program, such as a shell that wraps rmhd.
func Program(tb testing.TB, ranks int, program string, args ...string) *exec.Cmd {
	tb.Helper()
	if ranks > 0 {
		return mpitest.Command(tb, ranks, program, args...)
	}
	ctx, cancel := context.WithTimeout(tb.Context(), mpitest.TimeLimit)
	tb.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = mpitest.Env()
	cmd.WaitDelay = 10 * time.Second
	return cmd
}

// Result is what a command did. Status is -1 if a signal ended it.
type Result struct {
	Status         int
	Stdout, Stderr string
	command        string
}

// Output returns both streams.
func (r Result) Output() string { return r.Stdout + r.Stderr }

// Expect ends the test unless the command had the status and printed all the phrases.
func (r Result) Expect(tb testing.TB, status int, phrases ...string) Result {
	tb.Helper()
	if r.Status != status {
		tb.Fatalf("%s: status %d, want %d\n%s", r.command, r.Status, status, r.Output())
	}
	for _, phrase := range phrases {
		if !strings.Contains(r.Output(), phrase) {
			tb.Fatalf("%s: no %q in\n%s", r.command, phrase, r.Output())
		}
	}
	return r
}

// Run runs rmhd to its end, as Command prepares it.
func Run(tb testing.TB, ranks int, args ...string) Result {
	tb.Helper()
	return Start(tb, Command(tb, ranks, args...))()
}

// Start starts a prepared command, and returns the function that waits for it.
func Start(tb testing.TB, cmd *exec.Cmd) (wait func() Result) {
	tb.Helper()
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	return func() Result {
		tb.Helper()
		var exited *exec.ExitError
		if err := cmd.Wait(); err != nil && !errors.As(err, &exited) {
			tb.Fatalf("%s: %v\n%s%s", cmd, err, &stdout, &stderr)
		}
		return Result{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String(), cmd.String()}
	}
}
