package team

import (
	"rmhd/halo"
	"rmhd/halo/binned"
	"rmhd/internal/platform/row"
	"rmhd/internal/platform/vector"
	"rmhd/solver/internal/kernel/generated/stagerows"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
)

// Thread is one member of a Team, with what it has found.
type Thread struct {
	// Number is its place in the team. A job keeps scratch for each.
	Number  int
	Kernels stagerows.Path
	ledger.Ledger
	// Failed holds the inadmissible cells of the last sweep.
	Failed []patch.Cell
	Topups []Topup

	weighed row.Row[float64]
	comm    halo.Comm // nil but on the thread that owns it
	rows    int
}

// Topup is energy per volume that a cell was given at the end of a step, to keep its pressure positive.
type Topup struct {
	patch.Cell
	Energy float64
}

func newThread(number, sums int, path vector.Path, comm halo.Comm) *Thread {
	return &Thread{Number: number, Kernels: stagerows.Path(path), Ledger: ledger.New(sums), weighed: row.New[float64](), comm: comm}
}

// Add adds the first n values of a row to a sum.
func (t *Thread) Add(sum *halo.Sum, n int, values row.Row[float64]) {
	split := t.Kernels.Split(n, sum.Cuts(), values)
	if lacksRoom := split[binned.Folds] > 0; lacksRoom {
		if !sum.Admit(max(0, t.Kernels.Largest(n, values))) {
			return
		}
		split = t.Kernels.Split(n, sum.Cuts(), values)
	}
	sum.AddPieces([binned.Folds]float64(split[:]))
}

// Integrate adds a row of densities to a sum, for Domain.Integral to finish.
func (t *Thread) Integrate(sum *halo.Sum, line patch.Line, densities row.Row[float64]) {
	if line.Measures != nil || line.Share != 1 {
		each, all := line.Weights()
		t.Kernels.Weigh(line.N, each, all, densities, t.weighed)
		densities = t.weighed
	}
	t.Add(sum, line.N, densities)
}

// Fail records an inadmissible cell.
func (t *Thread) Fail(p *patch.Patch, cell [3]int) {
	t.Failed = append(t.Failed, patch.Cell{Patch: p, At: cell})
	*t.Count(ledger.CountFailed)++
}

// NextRow keeps the messages in flight moving: MPI works only when it is called.
func (t *Thread) NextRow() {
	const rowsPerPoll = 8
	if t.rows++; t.comm != nil && t.rows%rowsPerPoll == 0 {
		t.comm.Poll()
	}
}
