package view

import (
	"maps"
	"slices"
	"sort"

	"rmhd/decomp"
	"rmhd/halo"
)

// Levels are the finer levels of a view of a refined mesh, and how the ranks share them.
type Levels struct {
	*decomp.Levels
	Shares *decomp.Shares

	run       *decomp.Levels
	runShares *decomp.Shares
	// corners has, for each level, the cell of the run that is the view's first.
	corners [][3]int
}

// Levels returns those of a run that a window shows, whose own mesh is given. The window must not coarsen, and its
// ranges must be whole bricks. Where it has one cell, the layer says which of the run's finest possible level it keeps.
func (w Window) Levels(mesh decomp.Mesh, run *decomp.Levels, shares *decomp.Shares, layer [3]int, most int) (*Levels, error) {
	l := &Levels{run: run, runShares: shares, corners: make([][3]int, run.Finest()+1)}
	lists := make([][][3]int, run.Finest())
	for level := 1; level <= run.Finest(); level++ {
		box := decomp.Block{Start: layer, Size: mesh.Refined(level).Cells}
		for axis, start := range w.Box.Start {
			if box.Start[axis] >>= most - level; mesh.Active(axis) {
				box.Start[axis] = start << level
			}
		}
		l.corners[level] = box.Start
		for _, granule := range run.Granules(level) {
			if part := run.Box(granule, decomp.Granule).Overlap(box); part.CellCount() > 0 {
				lists[level-1] = append(lists[level-1], granuleOf(decomp.Minus(part.Start, box.Start)))
			}
		}
	}
	var err error
	if l.Levels, err = decomp.NewLevels(mesh, lists); err == nil {
		l.Shares = l.Share(len(shares.Loads))
	}
	return l, err
}

func granuleOf(cell [3]int) [3]int { return decomp.Halved(decomp.BrickOf(cell)) }

func granuleCells(l *decomp.Levels) int { return l.Box([3]int{}, decomp.Granule).CellCount() }

// SourceCells returns how many cells of the run's level a rank holds.
func (l *Levels) SourceCells(level, rank int) int {
	_, count := l.runShares.Granules(level, rank)
	return count * granuleCells(l.run)
}

// Cut turns a field on this rank's granules of the run into one on its granules of the view. Every rank must call it.
func (l *Levels) Cut(comm halo.Comm, level int, values, dst []float64) {
	me, cells := comm.Rank(), granuleCells(l.Levels)
	firstHeld, _ := l.runShares.Granules(level, me)
	firstShown, _ := l.Shares.Granules(level, me)
	// Both sides list what passes between two ranks in the order of the view.
	given, taken := map[int][]float64{}, map[int][]int{}
	for place, granule := range l.Granules(level) {
		part := l.Box(granule, decomp.Granule)
		part.Start = decomp.Plus(part.Start, l.corners[level])
		whole, held := l.run.Box(granuleOf(part.Start), decomp.Granule), l.run.Place(level, granuleOf(part.Start))
		giver, taker := rankOf(l.runShares, level, held), rankOf(l.Shares, level, place)
		if taker == me {
			taken[giver] = append(taken[giver], place-firstShown)
		}
		if giver != me {
			continue
		}
		for first := range part.Rows() {
			offset := (held-firstHeld)*whole.CellCount() + decomp.Flatten(decomp.Minus(first, whole.Start), whole.Size)
			given[taker] = append(given[taker], values[offset:][:part.Size[0]]...)
		}
	}
	counts := map[int]int{}
	for giver, places := range taken {
		counts[giver] = len(places) * cells
	}
	for giver, arrived := range swap(comm, given, counts) {
		for i, place := range taken[giver] {
			copy(dst[place*cells:][:cells], arrived[i*cells:])
		}
	}
}

// rankOf returns the rank that holds a place of a level's list.
func rankOf(shares *decomp.Shares, level, place int) int {
	return sort.Search(len(shares.Loads), func(rank int) bool {
		first, count := shares.Granules(level, rank)
		return place < first+count
	})
}

// swap sends values to some ranks, and returns those from others, of which it knows the counts.
func swap(comm halo.Comm, given map[int][]float64, counts map[int]int) map[int][]float64 {
	var routes []halo.Route
	peers := slices.AppendSeq(slices.Collect(maps.Keys(given)), maps.Keys(counts))
	slices.Sort(peers)
	for _, peer := range slices.Compact(peers) {
		if peer != comm.Rank() {
			routes = append(routes, halo.Route{Peer: peer, SendTag: tag, RecvTag: tag, Count: max(len(given[peer]), counts[peer])})
		}
	}
	exchange := comm.NewExchange(routes)
	defer exchange.Close()
	for i, route := range routes {
		send, _ := exchange.Buffers(i)
		copy(send, given[route.Peer])
	}
	exchange.Start()
	exchange.Wait()
	arrived := map[int][]float64{comm.Rank(): given[comm.Rank()]}
	for i, route := range routes {
		_, received := exchange.Buffers(i)
		arrived[route.Peer] = slices.Clone(received)
	}
	return arrived
}
