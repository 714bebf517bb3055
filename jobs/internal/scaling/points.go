package scaling

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"rmhd/io/summary"
	"rmhd/jobs/internal/slurm"
)

// The states of a point.
const (
	complete = "ok"
	failed   = "failed"
	missing  = "missing"
)

// point is what the runs on one rank count have shown.
type point struct {
	ranks int
	// state is that of the first run that gave no timing, and problem explains it.
	state, problem string
	// repeats holds the good ones, fastest first.
	repeats []summary.Summary
}

func (p point) measured() bool { return len(p.repeats) > 0 }

// median returns one real run, so that its phases belong to its time.
func (p point) median() summary.Summary { return p.repeats[len(p.repeats)/2] }

// spread is the range of the repeats, as a share of their median.
func (p point) spread() float64 {
	return (p.repeats[len(p.repeats)-1].NsPerCellStage - p.repeats[0].NsPerCellStage) / p.median().NsPerCellStage
}

func (p point) oversubscribed() bool {
	return slices.ContainsFunc(p.repeats, func(s summary.Summary) bool { return s.Oversubscribed })
}

// speedUp compares cell updates per second, which serves strong and weak
// studies alike, and runs that took different numbers of steps.
func (p point) speedUp(base point) float64 {
	return base.median().NsPerCellStage / p.median().NsPerCellStage
}

func (p point) efficiency(base point) float64 {
	return p.speedUp(base) * float64(base.ranks) / float64(p.ranks)
}

func (s Study) readPoint(ranks int) point {
	p := point{ranks: ranks, state: complete}
	for i, name := range s.runNames() {
		result, state, err := readRun(filepath.Join(s.pointDir(ranks), name), ranks)
		switch {
		case err != nil && p.state == complete:
			p.state, p.problem = state, fmt.Sprintf("%s %v", name, err)
		case err == nil && i >= s.WarmUps:
			p.repeats = append(p.repeats, result)
		}
	}
	slices.SortFunc(p.repeats, func(a, b summary.Summary) int { return cmp.Compare(a.NsPerCellStage, b.NsPerCellStage) })
	return p
}

// readRun returns the summary of a run, or says why it gives no timing.
func readRun(dir string, ranks int) (result summary.Summary, state string, err error) {
	log := dir + slurm.LogSuffix
	data, err := os.ReadFile(dir + slurm.StatusSuffix)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(log); err != nil {
			return result, missing, errors.New("has not started")
		}
		return result, missing, fmt.Errorf("is still running or was cut off; see %s", log)
	}
	if err != nil {
		return result, failed, fmt.Errorf("has no readable status: %w", err)
	}
	if status := strings.TrimSpace(string(data)); status != "0" {
		return result, failed, fmt.Errorf("ended with status %s; see %s%s", status, log, cause(log))
	}
	result, err = summary.Read(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return result, missing, fmt.Errorf("has no %s", summary.FileName)
	case err != nil:
		return result, failed, fmt.Errorf("has no readable summary: %w", err)
	case result.Ranks != ranks:
		return result, failed, fmt.Errorf("ran on %s", countRanks(result.Ranks))
	case result.Steps < 1 || result.Stages < 1 || !(result.NsPerCellStage > 0):
		return result, failed, errors.New("took no step")
	}
	return result, complete, nil
}

// cause quotes from a log the message of rmhd, or else that of the launcher.
func cause(log string) string {
	data, err := os.ReadFile(log)
	if err != nil {
		return ""
	}
	for _, pattern := range []string{`(?m)^rmhd:.*`, `(?m)^.*error:.*`, `(?m)^(mpi|prte).*`, `(?m)^.*\pL.*`} {
		if line := regexp.MustCompile(pattern).Find(data); line != nil {
			return "\n    " + string(line)
		}
	}
	return ""
}
