// Package team shares the tiles of a rank among its threads.
package team

import (
	"sync"
	"sync/atomic"

	"rmhd/halo"
	"rmhd/internal/platform/vector"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
)

// Job is work that can be done tile by tile, in any order.
type Job interface {
	Do(on *Thread, tile patch.Tile)
}

// Func is a Job for rare work. Making one allocates, which the time loop must not.
type Func func(on *Thread, tile patch.Tile)

// Do calls the function.
func (f Func) Do(on *Thread, tile patch.Tile) { f(on, tile) }

// Team is the threads of one rank. Thread 0 is the calling goroutine, the only
// one that may touch the communicator. Which thread takes which tile has no
// bearing on the result.
type Team struct {
	Threads []*Thread
	// Tiles cover the rank's patches.
	Tiles []patch.Tile

	// IsAlone keeps all work on the calling thread. Waking another costs as much as a few hundred cells.
	IsAlone bool

	wake chan struct{}
	busy sync.WaitGroup
	job  Job
	todo []patch.Tile
	// numbered, unless it is nil, stands in for the job, with so many tasks.
	numbered func(on *Thread, task int)
	tasks    int
	next     atomic.Int64
}

// New starts the threads. Their ledgers have so many sums.
func New(threads int, tiles []patch.Tile, sums int, path vector.Path, comm halo.Comm) *Team {
	t := &Team{Threads: []*Thread{newThread(0, sums, path, comm)}, Tiles: tiles, wake: make(chan struct{}, threads)}
	for i := 1; i < threads; i++ {
		on := newThread(i, sums, path, nil)
		t.Threads = append(t.Threads, on)
		go func() {
			for range t.wake {
				t.work(on)
				t.busy.Done()
			}
		}()
	}
	return t
}

// Close stops the threads.
func (t *Team) Close() { close(t.wake) }

func (t *Team) work(on *Thread) {
	for i := t.next.Add(1) - 1; i < int64(t.tasks); i = t.next.Add(1) - 1 {
		if t.numbered != nil {
			t.numbered(on, int(i))
		} else {
			t.job.Do(on, t.todo[i])
		}
	}
}

// Run does a job on all tiles, and merges what the threads tallied into totals, which may be nil.
func (t *Team) Run(job Job, totals ledger.Ledger) { t.RunOn(t.Tiles, job, totals) }

// RunOn is Run on some other tiles.
func (t *Team) RunOn(tiles []patch.Tile, job Job, totals ledger.Ledger) {
	t.job, t.todo, t.numbered, t.tasks = job, tiles, nil, len(tiles)
	t.share(totals)
}

// For is Run for tasks that are no tiles.
func (t *Team) For(tasks int, do func(on *Thread, task int), totals ledger.Ledger) {
	t.numbered, t.tasks = do, tasks
	t.share(totals)
}

func (t *Team) share(totals ledger.Ledger) {
	for _, on := range t.Threads {
		on.Clear()
	}
	t.next.Store(0)
	for i := 1; i < min(len(t.Threads), t.tasks) && !t.IsAlone; i++ {
		t.busy.Add(1)
		t.wake <- struct{}{}
	}
	t.work(t.Threads[0])
	t.busy.Wait()
	for _, on := range t.Threads {
		totals.Merge(on.Ledger)
	}
}

// Forget drops the cells that the threads have noted.
func (t *Team) Forget() {
	for _, on := range t.Threads {
		on.Failed, on.Topups = on.Failed[:0], on.Topups[:0]
	}
}

// AddTopups adds the energy that cells have been given to a sum.
func (t *Team) AddTopups(sum *halo.Sum) {
	for _, on := range t.Threads {
		for _, topup := range on.Topups {
			sum.Add(topup.Energy * topup.Weight(topup.At))
		}
	}
}

// FirstFailure returns the failed cell that comes first in the mesh.
func (t *Team) FirstFailure() (first patch.Cell, found bool) {
	for _, on := range t.Threads {
		for _, cell := range on.Failed {
			if !found || cell.Order(cell.At) < first.Order(first.At) {
				first, found = cell, true
			}
		}
	}
	return first, found
}
