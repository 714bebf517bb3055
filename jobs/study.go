package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"

	"rmhd/internal/platform/exit"
	"rmhd/io/casefile"
	"rmhd/jobs/internal/scaling"
	"rmhd/jobs/internal/slurm"
)

// Study times one case on a series of rank counts.
type Study struct {
	// Case is a file or a built-in name, and Overrides are its KEY=VALUE settings.
	Case      string
	Overrides []string
	// Weak gives every rank a mesh the size of the case's. Otherwise all share one.
	Weak  bool
	Ranks []int
	// Each rank count makes WarmUps runs that do not count and Repeats that do,
	// all of Steps steps.
	Steps, WarmUps, Repeats int
	// Out is the study's folder; the default is out/NAME-strong or out/NAME-weak.
	Out string
	// Overwrite replaces an earlier study in Out.
	Overwrite bool
	// Site has its say in Submit, but for Nodes, which follow from the ranks.
	// Run takes only Threads from it.
	Site Site
	// Binary is the rmhd that is timed.
	Binary string
}

// Run makes the runs here with a launcher, such as mpirun and its flags, and
// returns the study's folder. A run that fails is for Report to name.
func (s Study) Run(ctx context.Context, launcher []string, log io.Writer) (dir string, err error) {
	if len(launcher) == 0 {
		return "", exit.BadInput(errors.New("the launcher is empty: name one, such as mpirun"))
	}
	if _, err := exec.LookPath(launcher[0]); err != nil {
		return "", exit.BadInput(fmt.Errorf("no launcher: load the MPI module, or name one with --launcher: %w", err))
	}
	s.Site = Site{Threads: s.Site.Threads}
	series, err := s.prepare(log)
	if err != nil {
		return "", exit.BadInput(err)
	}
	return series.Dir, series.Launch(ctx, launcher)
}

// Submit queues one Slurm job for each rank count, and returns the study's folder.
func (s Study) Submit(ctx context.Context, log io.Writer) (dir string, err error) {
	if err := slurm.Available(); err != nil {
		return "", err
	}
	series, err := s.prepare(log)
	if err != nil {
		return "", exit.BadInput(err)
	}
	return series.Dir, series.Submit(ctx)
}

// Network holds the latency and bandwidth that a report's prediction assumes.
type Network = scaling.Network

// Report prints the table of the study in a folder and a prediction for more
// ranks, and writes them there as CSV and as a plot. If runs are failed or
// missing, it reports the others and then returns an error.
func Report(w io.Writer, dir string, network Network) error {
	study, err := scaling.Open(dir)
	if err := cmp.Or(err, network.Validate()); err != nil {
		return exit.BadInput(err)
	}
	return study.Report(w, network)
}

func (s Study) validate() error {
	const mostRanks = 1 << 24
	switch {
	case len(s.Ranks) == 0:
		return errors.New("no rank counts: give them as --ranks 1,2,4")
	case slices.Min(s.Ranks) < 1 || slices.Max(s.Ranks) > mostRanks:
		return fmt.Errorf("ranks %v: each must be from 1 to %d", s.Ranks, mostRanks)
	case s.Steps < 1:
		return fmt.Errorf("%d steps: a timing needs at least 1", s.Steps)
	case s.Repeats < 1 || s.Repeats > scaling.MostRuns:
		return fmt.Errorf("%d repeats: it must be from 1 to %d", s.Repeats, scaling.MostRuns)
	case s.WarmUps < 0 || s.WarmUps > scaling.MostRuns:
		return fmt.Errorf("%d warm-up runs: it must be from 0 to %d", s.WarmUps, scaling.MostRuns)
	}
	return nil
}

// prepare checks every point, and only then makes the folders.
func (s Study) prepare(log io.Writer) (scaling.Series, error) {
	resources, err := slurm.Resolve(s.Site)
	if err := cmp.Or(s.validate(), err); err != nil {
		return scaling.Series{}, err
	}
	c, err := casefile.Load(s.Case, s.Overrides...)
	if err != nil {
		return scaling.Series{}, err
	}
	if s.Weak && c.Problem.Refine.Levels > 0 {
		return scaling.Series{}, errors.New("refine.levels: a weak study cannot give each rank the same work on a refined mesh: run a strong one")
	}
	series := scaling.Series{Resources: resources, Log: log, Study: scaling.Study{
		Name: c.Name, Weak: s.Weak, Cells: c.Problem.Mesh.Cells, Ranks: slices.Compact(slices.Sorted(slices.Values(s.Ranks))),
		Levels: c.Problem.Refine.Levels, WarmUps: s.WarmUps, Repeats: s.Repeats,
		GhostDepth: c.Problem.Scheme.Traits().Depth, GhostCorners: c.Problem.Scheme.Traits().Corners,
	}}
	series.Dir = cmp.Or(s.Out, filepath.Join("out", c.Name+"-"+series.Kind()))
	for _, ranks := range series.Ranks {
		run, err := s.point(c, ranks, resources)
		if err != nil {
			return series, fmt.Errorf("--ranks %d: %w", ranks, err)
		}
		series.Runs = append(series.Runs, run)
	}
	return series, series.Create(s.Overwrite)
}

// point returns the checked call for one rank count. The user's overrides may
// turn the output on again, but cannot undo the mesh of a weak study.
func (s Study) point(c *casefile.Case, ranks int, resources slurm.Resources) (slurm.Run, error) {
	timing := []string{fmt.Sprintf("time.max_steps=%d", s.Steps), "output.snapshots=false", "checkpoint.interval=never"}
	overrides := slices.Concat(timing, s.Overrides)
	if s.Weak {
		layout := scaling.WeakLayout(c.Problem.Mesh.Cells, ranks)
		overrides = append(overrides, "mesh.cells="+list(layout.Mesh.Cells), "mesh.ranks="+list(layout.Ranks))
	}
	sized, err := casefile.Load(s.Case, overrides...)
	if err != nil {
		return slurm.Run{}, err
	}
	if _, err := check(sized, ranks, resources); err != nil {
		return slurm.Run{}, err
	}
	return newRun(s.Binary, s.Case, overrides)
}

func list(n [3]int) string { return fmt.Sprintf("[%d,%d,%d]", n[0], n[1], n[2]) }
