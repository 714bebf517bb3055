package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
)

// Available reports why nothing can be submitted from this machine, or nil.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH: submit from a login node of a Slurm cluster")
	}
	return nil
}

// Submit queues a script from the folder dir, where Slurm then writes its log,
// and returns the job's id. The remarks of sbatch go to warnings.
func Submit(ctx context.Context, script, dir string, warnings io.Writer) (string, error) {
	var remarks strings.Builder
	sbatch := exec.CommandContext(ctx, "sbatch", "--parsable")
	sbatch.Dir, sbatch.Stdin, sbatch.Stderr = dir, strings.NewReader(script), &remarks
	output, err := sbatch.Output()
	if err != nil {
		return "", fmt.Errorf("the job was not queued (%w): %s", err, strings.TrimSpace(remarks.String()))
	}
	fmt.Fprint(warnings, remarks.String())
	// Some sites print a banner first; on a federation the id ends in ";cluster".
	text := strings.TrimSpace(string(output))
	id, _, _ := strings.Cut(text[strings.LastIndex(text, "\n")+1:], ";")
	return id, nil
}
