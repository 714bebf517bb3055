package solver

import (
	"rmhd/halo"
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/row"
	"rmhd/physics"
)

// worker is one thread with its scratch rows, which stay in cache.
type worker struct {
	*Solver
	leader bool // runs on the goroutine that owns the communicator
	rows   int  // counts rows, to poll the communicator now and then
	totals halo.Totals
	failed [][3]int // the inadmissible cells of the last sweep

	// points and pairs are rings along the axis of the march.
	points   [kernel.WindowCells + 1]row.Row[physics.Point]
	pairs    [kernel.MaxReach][kernel.MaxReach]row.Row[physics.PairFlux]
	faces    [2]row.Row[kernel.Face]
	pairsX   [kernel.MaxReach]row.Row[physics.PairFlux]
	basis    row.Row[physics.Basis]
	loss     row.Row[kernel.Dissipation]
	rate     row.Row[kernel.Rate]
	recovery row.Row[physics.Recovery]
	scalars  [2]row.Row[float64]

	eigen      row.Row[physics.Eigensystem]
	waves      row.Row[kernel.Waves]
	amplitudes row.Row[kernel.Amplitudes]
}

// workerBytes bounds the scratch of one worker.
const workerBytes = 1 << 20

func allocate[T any](rows ...*row.Row[T]) {
	for _, r := range rows {
		*r = row.New[T]()
	}
}

func newWorker(s *Solver, leader bool) *worker {
	w := &worker{Solver: s, leader: leader}
	for i := range 2*s.depth + 1 {
		allocate(&w.points[i])
	}
	for r := range s.reach {
		allocate(&w.pairsX[r])
		for i := range r + 1 {
			allocate(&w.pairs[r][i])
		}
	}
	allocate(&w.faces[0], &w.faces[1])
	allocate(&w.basis)
	allocate(&w.loss)
	allocate(&w.rate)
	allocate(&w.recovery)
	allocate(&w.scalars[0], &w.scalars[1])
	if s.useEigen {
		allocate(&w.eigen)
		allocate(&w.waves)
		allocate(&w.amplitudes)
	}
	return w
}

// nextRow keeps the messages in flight moving: MPI works only when it is called.
func (w *worker) nextRow() {
	const rowsPerPoll = 8
	if w.rows++; w.leader && w.rows%rowsPerPoll == 0 {
		w.comm.Poll()
	}
}

// fail records an inadmissible cell.
func (w *worker) fail(cell [3]int) {
	w.failed = append(w.failed, cell)
	w.totals.Count[countFailed]++
}
