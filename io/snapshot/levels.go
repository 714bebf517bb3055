package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/machine"
	"rmhd/io/internal/hdf5"
	"rmhd/solver/fields"
)

// The finer levels lie in the groups /levels/1, /levels/2, …, each with the list of its granules and an array for each field.
const (
	levelsGroup     = "levels"
	granulesDataset = "granules"
	finestAttribute = "finest_level"
)

// LevelSource fills dst with this rank's share of the named array on a level: its block of the
// base, or its run of granules, one after another. x is fastest within each.
type LevelSource func(name string, level int, dst []float64) error

// AsLevels serves a mesh that has only its base.
func (s Source) AsLevels() LevelSource {
	return func(name string, _ int, dst []float64) error { return s(name, dst) }
}

// Levels returns those of the mesh, which is never nil.
func (h Header) Levels() *decomp.Levels { return cmp.Or(h.Refined, &decomp.Levels{Mesh: h.Mesh}) }

// GranuleCells returns the number of cells in a granule.
func (h Header) GranuleCells() int {
	return decomp.Block{Size: h.Mesh.Cube(decomp.Granule)}.CellCount()
}

func levelGroup(level int) string {
	if level == 0 {
		return "/"
	}
	return fmt.Sprintf("/%s/%d", levelsGroup, level)
}

// levelDataset returns the path of an array on a level.
func levelDataset(name string, level int) string {
	if level == 0 {
		return name
	}
	return levelGroup(level) + "/" + name
}

// levelShape returns that of the arrays on a level.
func (h Header) levelShape(level int) []int {
	if level == 0 {
		return slowestFirst(h.Mesh.Cells)
	}
	return append([]int{len(h.Levels().Granules(level))}, slowestFirst(h.Mesh.Cube(decomp.Granule))...)
}

// share is a rank's part of the arrays of a level.
type share struct {
	box hdf5.Box
	// block is the same part of an array of three dimensions, with so many cells. It gives each value its place.
	block decomp.Block
	cells [3]int
}

func (h Header) shareOfBase(block decomp.Block) share {
	return share{boxOf(block), block, h.Mesh.Cells}
}

func (h Header) shareOfGranules(level, first, count int) share {
	shape := h.levelShape(level)
	return share{
		box:   hdf5.Box{Start: []int{first, 0, 0, 0}, Count: append([]int{count}, shape[1:]...)},
		block: decomp.Block{Start: [3]int{0, first, 0}, Size: [3]int{h.GranuleCells(), count, 1}},
		cells: [3]int{h.GranuleCells(), shape[0], 1},
	}
}

// share returns what the folder's Block and Shares give this rank.
func (f *Folder) share(h Header, level int) share {
	switch {
	case level == 0:
		return h.shareOfBase(f.block(h.Mesh))
	case f.Shares == nil:
		return h.evenShare(level, f.comm())
	}
	first, count := f.Shares.Granules(level, f.comm().Rank())
	return h.shareOfGranules(level, first, count)
}

// evenShare deals out a level among any ranks, some of which may get nothing.
func (h Header) evenShare(level int, comm halo.Comm) share {
	if level == 0 {
		return h.shareOfBase(slabOf(h.Mesh, comm))
	}
	firstOf := func(rank int) int { return len(h.Levels().Granules(level)) * rank / comm.Size() }
	return h.shareOfGranules(level, firstOf(comm.Rank()), firstOf(comm.Rank()+1)-firstOf(comm.Rank()))
}

// checkLevels refuses levels of another mesh, and names that a refined file uses for something else.
func (h Header) checkLevels(names []string) error {
	if h.Levels().Mesh != h.Mesh {
		return errors.New("the levels belong to another mesh")
	}
	for _, name := range fields.OfLevels() {
		if h.Levels().Finest() > 0 && slices.Contains(names, name) {
			return fmt.Errorf("a field of a refined mesh cannot be named %q: files use that name for something else", name)
		}
	}
	return nil
}

// writeGranules makes the groups of the levels.
func (h Header) writeGranules(file *hdf5.File) {
	finest := h.Levels().Finest()
	hdf5.SetNumber(file, "/", finestAttribute, int64(finest))
	if finest > 0 {
		file.CreateGroup("/" + levelsGroup)
	}
	for level := 1; level <= finest; level++ {
		granules := h.Refined.Granules(level)
		indices := make([]int64, 0, 3*len(granules))
		for _, g := range granules {
			indices = append(indices, int64(g[0]), int64(g[1]), int64(g[2]))
		}
		file.CreateGroup(levelGroup(level))
		hdf5.WriteWhole(file, levelDataset(granulesDataset, level), []int{len(granules), 3}, indices...)
	}
}

// readLevels returns nil for a mesh that has only its base.
func readLevels(file *hdf5.File, mesh decomp.Mesh) (*decomp.Levels, error) {
	var finest int64
	if err := readNumber(file, "/", finestAttribute, &finest); err != nil || finest == 0 {
		return nil, err
	}
	if err := mesh.CheckLevels(int(finest)); err != nil {
		return nil, err
	}
	lists := make([][][3]int, finest)
	for below := range lists {
		var err error
		if lists[below], err = readGranules(file, below+1); err != nil {
			return nil, err
		}
	}
	levels, err := decomp.NewLevels(mesh, lists)
	if err == nil && !slices.EqualFunc(lists, granuleLists(levels), slices.Equal) {
		err = errors.New("its granules are repeated, or out of order")
	}
	return levels, err
}

func readGranules(file *hdf5.File, level int) ([][3]int, error) {
	const bytesPerGranule, most = 128, 1 << 40 // the lists, and the map of Levels
	name := levelDataset(granulesDataset, level)
	d, err := file.Describe(name)
	if err != nil || len(d.Shape) != 2 || d.Shape[0] < 1 || d.Shape[0] > most || d.Shape[1] != 3 {
		return nil, cmp.Or(err, fmt.Errorf("%s is not a list of granules", name))
	}
	if err := machine.NodeMemory().Require("reading its granules", bytesPerGranule*int64(d.Shape[0])); err != nil {
		return nil, err
	}
	indices, granules := make([]int64, 3*d.Shape[0]), make([][3]int, d.Shape[0])
	err = hdf5.Read(file, name, hdf5.Whole(d.Shape...), indices)
	for i, index := range indices {
		granules[i/3][i%3] = int(index)
	}
	return granules, err
}

// granuleLists returns what decomp.NewLevels takes.
func granuleLists(levels *decomp.Levels) (lists [][][3]int) {
	for below := range levels.Finest() {
		lists = append(lists, levels.Granules(below+1))
	}
	return lists
}
