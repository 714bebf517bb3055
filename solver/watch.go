package solver

import (
	"rmhd/halo"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// Watcher hears what share of a phase of the set-up is done. If it fails on any rank, New fails on all.
type Watcher func(phase string, done float64) error

// of returns the watcher of one phase, which works for a nil Watcher too.
func (w Watcher) of(phase string) func(done float64) error {
	return func(done float64) error {
		if w == nil {
			return nil
		}
		return w(phase, done)
	}
}

// visitCells lets the threads visit all cells, covered or not, and note those for which visit fails.
// It works in rounds, between which the watcher has its say.
func (f *Flow) visitCells(phase string, visit func(on *team.Thread, cell patch.Cell) error) error {
	const rounds = 32
	tiles, watch := f.patches.WholeTiles(patch.Tiling{Tallest: 4, Widest: 32}, 1), f.watcher.of(phase)
	job := team.Func(func(on *team.Thread, tile patch.Tile) {
		for at := range tile.Cells() {
			if visit(on, patch.Cell{Patch: tile.Patch, At: at}) != nil {
				on.Fail(tile.Patch, at)
				return
			}
		}
	})
	f.team.Forget()
	for round := range rounds {
		f.team.RunOn(tiles[len(tiles)*round/rounds:len(tiles)*(round+1)/rounds], job, nil)
		if err := halo.Agree(f.comm, watch(float64(round+1)/rounds)); err != nil {
			return err
		}
	}
	return nil
}
