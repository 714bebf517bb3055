package solver

import (
	"sync"
	"sync/atomic"

	"rmhd/halo"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/scheme"
)

// team is the threads of one rank. Worker 0 is the calling goroutine, the only
// one that may touch the communicator. Which worker takes which tile has no
// bearing on the result.
type team struct {
	workers []*worker
	wake    chan struct{}
	busy    sync.WaitGroup
	task    func(*worker, block.Tile)
	tiles   []block.Tile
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

// run does a task on each tile, and merges what the workers tallied into totals, which may be nil.
func (t *team) run(task func(*worker, block.Tile), tiles []block.Tile, totals scheme.Ledger) {
	for _, w := range t.workers {
		w.Clear()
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
		totals.Merge(w.Ledger)
	}
}

// forget drops what the workers have found in the last sweep.
func (t *team) forget() {
	for _, w := range t.workers {
		w.Failed, w.Topups = w.Failed[:0], w.Topups[:0]
	}
}

func (t *team) addTopups(sum *halo.Sum) {
	for _, w := range t.workers {
		for _, topup := range w.Topups {
			sum.Add(topup.Energy * w.Weight(topup.Cell))
		}
	}
}

// firstFailure returns the first failed cell, x fastest.
func (t *team) firstFailure(size [3]int) (first [3]int, found bool) {
	for _, w := range t.workers {
		for _, cell := range w.Failed {
			if !found || block.Flatten(cell, size) < block.Flatten(first, size) {
				first, found = cell, true
			}
		}
	}
	return first, found
}
