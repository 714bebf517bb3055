//go:build cluster

package testslurm

import (
	"context"
	"os/exec"
	"strings"
	"testing"
	"time"

	"rmhd/internal/testing/mpitest"
)

// Command prepares a program that sees this cluster and no other. It is ended
// at a time limit, but outlives the test's context, so that cleanups can use it.
func (c *Cluster) Command(t *testing.T, program string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), mpitest.TimeLimit)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Dir = c.env, c.dir
	return cmd
}

// Run runs a program that must succeed, and returns what it printed.
func (c *Cluster) Run(t *testing.T, program string, args ...string) string {
	t.Helper()
	var remarks strings.Builder
	cmd := c.Command(t, program, args...)
	cmd.Stderr = &remarks
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, output, &remarks)
	}
	return strings.TrimSpace(string(output))
}

// Field returns one of squeue's --Format fields for a job, also after its end.
func (c *Cluster) Field(t *testing.T, job, name string) string {
	t.Helper()
	return c.Run(t, "squeue", "-h", "--states=all", "-j", job, "-O", name+":200")
}

// WaitUntilEmpty returns when no job is pending, running or completing.
func (c *Cluster) WaitUntilEmpty(t *testing.T) {
	t.Helper()
	WaitFor(t, "the queue to empty", func() bool { return c.Run(t, "squeue", "-h") == "" })
}

// Drain cancels all jobs and waits for their end. It runs after failures too, so
// it tries again if a client fails or a job comes back.
func (c *Cluster) Drain(t *testing.T) {
	t.Helper()
	WaitFor(t, "the jobs to be cancelled", func() bool {
		queue, err := c.Command(t, "squeue", "-h", "-o", "%i").Output()
		jobs := strings.Fields(string(queue))
		if len(jobs) > 0 {
			err = c.Command(t, "scancel", append([]string{"--quiet"}, jobs...)...).Run()
		}
		if err != nil {
			t.Log("cancelling:", err)
		}
		return err == nil && len(jobs) == 0
	})
}

// WaitFor polls until done is true, and ends the test at a time limit.
func WaitFor(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(250 * time.Millisecond) {
		if time.Since(start) > mpitest.TimeLimit {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}
