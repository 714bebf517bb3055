package run

import (
	"cmp"
	"errors"
	"time"

	"rmhd/internal/run/folder"
	"rmhd/io/casefile"
	"rmhd/io/history"
	"rmhd/solver"
)

// historyFile is rank 0's history.csv.
type historyFile struct {
	folder  *folder.Folder
	writer  *history.Writer
	flushed time.Time
	// lost says why a row could not be written.
	lost error
}

func columnsOf(c *casefile.Case) history.Columns {
	return history.Columns{Sources: c.Problem.Sources.Any(), Levels: c.Problem.Refine.Levels > 0, Integrals: c.Integrals}
}

// create begins the file with the solver's state.
func (h *historyFile) create(c *casefile.Case, s *solver.Solver) (err error) {
	if h.writer, err = columnsOf(c).Create(h.folder.Path(folder.HistoryName)); err != nil {
		return err
	}
	return errors.Join(h.writer.Append(s.Diagnostics(), s.Integrals()), h.writer.Flush())
}

// resume makes the solver's state the last row, and says how many earlier rows are missing.
func (h *historyFile) resume(c *casefile.Case, savedCase string, s *solver.Solver) (missing int, err error) {
	columns := columnsOf(c)
	if columns.Redefined, err = c.RedefinedColumns(savedCase); err != nil {
		return 0, err
	}
	h.writer, missing, err = columns.Resume(h.folder.Path(folder.HistoryName), s.Diagnostics(), s.Integrals())
	return missing, err
}

// add appends a row, which other programs see within about a second, and reports whether it could.
func (h *historyFile) add(now time.Time, state *solver.Diagnostics, integrals []float64) bool {
	err := cmp.Or(h.folder.Confirm(), h.writer.Append(*state, integrals))
	if err == nil && now.Sub(h.flushed) > time.Second {
		err, h.flushed = h.writer.Flush(), now
	}
	h.lost = cmp.Or(err, h.lost)
	return err == nil
}
