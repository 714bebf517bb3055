package solver

import (
	"sync"
	"sync/atomic"

	"rmhd/halo"
)

// team is the threads of one rank. Worker 0 is the calling goroutine, the only
// one that may touch the communicator. Which worker takes which tile has no
// bearing on the result.
type team struct {
	workers []*worker
	wake    chan struct{}
	busy    sync.WaitGroup
	task    func(*worker, tile)
	tiles   []tile
	next    atomic.Int64
}

func newTeam(workers []*worker) *team {
	t := &team{workers: workers, wake: make(chan struct{}, len(workers))}
	for _, w := range workers[1:] {
		go func() {
			for range t.wake {
				t.work(w)
				t.busy.Done()
			}
		}()
	}
	return t
}

func (t *team) close() { close(t.wake) }

func (t *team) work(w *worker) {
	for i := t.next.Add(1) - 1; i < int64(len(t.tiles)); i = t.next.Add(1) - 1 {
		t.task(w, t.tiles[i])
	}
}

// run does a task on each tile, and merges what the workers tallied into totals.
func (t *team) run(task func(*worker, tile), tiles []tile, totals *halo.Totals) {
	for _, w := range t.workers {
		w.totals = emptyTotals()
	}
	t.task, t.tiles = task, tiles
	t.next.Store(0)
	for range min(len(t.workers), len(tiles)) - 1 {
		t.busy.Add(1)
		t.wake <- struct{}{}
	}
	t.work(t.workers[0])
	t.busy.Wait()
	for _, w := range t.workers {
		totals.Merge(&w.totals)
	}
}

func (t *team) forgetFailures() {
	for _, w := range t.workers {
		w.failed = w.failed[:0]
	}
}

// firstFailure returns the first failed cell, x fastest.
func (t *team) firstFailure(size [3]int) (first [3]int, found bool) {
	for _, w := range t.workers {
		for _, cell := range w.failed {
			if !found || flatten(cell, size) < flatten(first, size) {
				first, found = cell, true
			}
		}
	}
	return first, found
}
