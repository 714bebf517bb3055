package seed

import (
	"cmp"
	"errors"
	"sync"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/solver"
)

// Use passes a case's problem to a function that sets up a solver, on the rank that owns the block. On a refined
// mesh the file is read as the solver asks for cells, and only until that function returns. Both are collective.
func Use(c *casefile.Case, comm halo.Comm, block decomp.Block, setUp func(solver.Problem) error) error {
	if c.Seed.File == "" || c.Problem.Refine.Levels == 0 {
		p, err := Problem(c, block)
		if err := halo.Agree(comm, err); err != nil {
			return err
		}
		return setUp(p)
	}
	s, unopened := open(c)
	if err := halo.Agree(comm, blame(c, unopened)); unopened != nil {
		return err
	} else if err != nil {
		return errors.Join(err, s.Close())
	}
	t := &tiles{source: s, size: c.Problem.Mesh.Cube(tileSide(c.Problem.Mesh)), loaded: map[tileKey]stack{}}
	err := setUp(s.problem(t.find))
	t.loaded = nil
	// Where the file has failed, the solver has seen only the formulas, so its own complaint would mislead.
	return cmp.Or(halo.Agree(comm, blame(c, errors.Join(t.err, s.Close()))), err)
}

// tileSide gives a tile some thousand cells, against which the cost of a read is small.
func tileSide(mesh decomp.Mesh) int {
	axes := mesh.Along(1)
	return [...]int{1: 1024, 2: 64, 3: decomp.Granule}[axes[0]+axes[1]+axes[2]]
}

// tiles read a file in boxes, for any cell of any level. Several threads may ask at once.
type tiles struct {
	source
	size   [3]int
	lock   sync.RWMutex
	loaded map[tileKey]stack
	err    error
}

type tileKey struct {
	level int
	index [3]int
}

func (t *tiles) find(site solver.Site) *data {
	whole := wholeLevel(t.spec.Problem.Mesh, site.Level)
	if !whole.Contains(site.Cell) {
		return nil
	}
	key := tileKey{site.Level, [3]int{site.Cell[0] / t.size[0], site.Cell[1] / t.size[1], site.Cell[2] / t.size[2]}}
	t.lock.RLock()
	all, isLoaded := t.loaded[key]
	t.lock.RUnlock()
	if !isLoaded {
		all = t.loadTile(key, decomp.BoxOf(key.index, t.size).Overlap(whole))
	}
	return all.at(site.Cell)
}

func (t *tiles) loadTile(key tileKey, box decomp.Block) stack {
	t.lock.Lock()
	defer t.lock.Unlock()
	all, isLoaded := t.loaded[key]
	if !isLoaded && t.err == nil && t.loaded != nil {
		all, t.err = t.load(key.level, box)
		t.loaded[key] = all
	}
	return all
}
