package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"

	"rmhd/internal/platform/exit"
	"rmhd/io/casefile"
	"rmhd/jobs/internal/slurm"
)

// Job is a run that Slurm continues, attempt after attempt, until it is complete.
type Job struct {
	// Case is a file or a built-in name, and Overrides are its KEY=VALUE settings.
	Case      string
	Overrides []string
	// Name is the job's name in the queue; the default is that of the case.
	Name string
	// Out is the run's folder; the default is out/ and the name of the case.
	Out  string
	Site Site
	// Binary is the rmhd that the job starts, in the current folder. If it is
	// empty, the script names no path of this machine: it starts the rmhd on the
	// PATH, in the folder from which it is submitted.
	Binary string
}

// Script checks the case and the layout, and returns the job's sbatch script.
// Doubts about the case go to warnings.
func (j Job) Script(warnings io.Writer) (string, error) {
	script, err := j.script(warnings)
	return script, exit.BadInput(err)
}

// Submit queues the job's script, and returns the job's id.
func (j Job) Submit(ctx context.Context, warnings io.Writer) (string, error) {
	script, err := j.Script(warnings)
	if err != nil {
		return "", err
	}
	if err := slurm.Available(); err != nil {
		return "", err
	}
	return slurm.Submit(ctx, script, "", warnings)
}

func (j Job) script(warnings io.Writer) (string, error) {
	j.Site.RanksPerNode = cmp.Or(j.Site.RanksPerNode, 1)
	resources, err := slurm.Resolve(j.Site)
	if err != nil {
		return "", err
	}
	c, err := casefile.Load(j.Case, j.Overrides...)
	if err != nil {
		return "", err
	}
	report, err := check(c, resources.Nodes*resources.RanksPerNode, resources)
	if err != nil {
		return "", err
	}
	run, err := newRun(j.Binary, j.Case, j.Overrides)
	if err != nil {
		return "", err
	}
	out := cmp.Or(j.Out, filepath.Join("out", c.Name))
	if j.Binary != "" {
		if err := cmp.Or(checkWritable(out), checkContinues(c, out)); err != nil {
			return "", err
		}
	}
	warn(warnings, report.Warnings)
	return slurm.JobScript(resources, run, cmp.Or(j.Name, c.Name), out, describe(c, report, resources)), nil
}

func warn(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "warning:", warning)
	}
}

// newRun calls a binary in the current folder, or for none the rmhd of any machine.
func newRun(binary, source string, overrides []string) (run slurm.Run, err error) {
	run = slurm.Run{Binary: cmp.Or(binary, "rmhd"), Arguments: slices.Concat([]string{source}, overrides)}
	if binary != "" {
		run.WorkDir, err = os.Getwd()
	}
	return run, err
}

// checkWritable finds out whether the folder can be made and written, without making it.
func checkWritable(dir string) error {
	existing := dir
	err := unix.Access(existing+"/.", unix.W_OK)
	for errors.Is(err, fs.ErrNotExist) && existing != filepath.Dir(existing) {
		existing = filepath.Dir(existing)
		err = unix.Access(existing+"/.", unix.W_OK)
	}
	if err != nil {
		return fmt.Errorf("cannot write the run to %s: %s: %w", dir, existing, err)
	}
	return nil
}

// checkContinues refuses a folder that holds a run which this case cannot continue.
func checkContinues(c *casefile.Case, dir string) error {
	saved, err := os.ReadFile(filepath.Join(dir, "case.toml"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if _, err := c.CheckRestart(string(saved)); err != nil {
		return fmt.Errorf("%s holds a run that this job cannot continue, so choose another --out: %w", dir, err)
	}
	return nil
}
