package snapshot

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
)

// ReadGranules fills dst with a field on so many granules of a level, from the given place in
// Levels().Granules(level) on. They lie one after another, with x fastest within each.
func (f *File) ReadGranules(name string, level, first, count int, dst []float64) error {
	if err := f.checkOnLevel(name, level); err != nil {
		return err
	}
	if all := len(f.Levels().Granules(level)); first < 0 || count < 0 || count > all-first {
		return fmt.Errorf("%s: level %d has %d granules, and not %d from %d on", f.path, level, all, count, first)
	}
	return f.readBox(levelDataset(name, level), f.shareOfGranules(level, first, count).box, dst)
}

// ReadLevel fills dst with a field on a box of the whole mesh of a level, x fastest. Where the
// level has no cells, dst stays as it is. Level 0 is the base.
func (f *File) ReadLevel(name string, level int, box decomp.Block, dst []float64) error {
	if level == 0 {
		return f.Read(name, Region{Start: box.Start, Count: box.Size}, dst)
	}
	if err := f.checkOnLevel(name, level); err != nil {
		return err
	}
	if cells := f.Mesh.Refined(level).Cells; box.Overlap(decomp.Block{Size: cells}) != box || len(dst) != box.CellCount() {
		return fmt.Errorf("%s: the box %+v leaves the %v cells of level %d, or has not %d cells", f.path, box, cells, level, len(dst))
	}
	const mostAtOnce = 1 << 18
	granules := f.Refined.Granules(level)
	// within returns the cells of a granule that lie in the box, counted from its own first.
	within := func(place int) (part decomp.Block, corner [3]int) {
		whole := f.Refined.Box(granules[place], decomp.Granule)
		part = whole.Overlap(box)
		corner = decomp.Minus(part.Start, box.Start)
		part.Start = decomp.Minus(part.Start, whole.Start)
		return part, corner
	}
	var buffer []float64
	for places := placesIn(f.Refined, level, box); len(places) > 0; {
		// Neighbours in the list that give the same part of themselves are read together.
		part, _ := within(places[0])
		count := 1
		for ; count < len(places) && places[count] == places[0]+count && count*part.CellCount() < mostAtOnce; count++ {
			if next, _ := within(places[count]); next != part {
				break
			}
		}
		buffer = slices.Grow(buffer[:0], count*part.CellCount())[:count*part.CellCount()]
		selected := hdf5.Box{
			Start: append([]int{places[0]}, slowestFirst(part.Start)...), Count: append([]int{count}, slowestFirst(part.Size)...),
		}
		if err := f.readBox(levelDataset(name, level), selected, buffer); err != nil {
			return err
		}
		values := buffer
		for _, place := range places[:count] {
			_, corner := within(place)
			for row := range (decomp.Block{Start: corner, Size: part.Size}).Rows() {
				values = values[copy(dst[decomp.Flatten(row, box.Size):], values[:part.Size[0]]):]
			}
		}
		places = places[count:]
	}
	return nil
}

// placesIn returns, in rising order, the places of the granules of a level that touch a box.
func placesIn(levels *decomp.Levels, level int, box decomp.Block) (places []int) {
	if box.CellCount() == 0 {
		return nil
	}
	var touched decomp.Block
	for axis, start := range box.Start {
		touched.Start[axis] = start / decomp.Granule
		touched.Size[axis] = decomp.CeilDiv(start+box.Size[axis], decomp.Granule) - touched.Start[axis]
	}
	if granules := levels.Granules(level); len(granules) < touched.CellCount() {
		for place, granule := range granules {
			if touched.Contains(granule) {
				places = append(places, place)
			}
		}
		return places
	}
	for granule := range touched.Cells() {
		if place := levels.Place(level, granule); place >= 0 {
			places = append(places, place)
		}
	}
	slices.Sort(places)
	return places
}

// HasOnLevels reports whether a field is stored on every level. One that a user has added to the base is not.
func (f *File) HasOnLevels(name string) bool {
	for level := 1; level <= f.Levels().Finest(); level++ {
		if f.checkOnLevel(name, level) != nil {
			return false
		}
	}
	return f.Has(name)
}

func (f *File) checkOnLevel(name string, level int) error {
	if finest := f.Levels().Finest(); level < 1 || level > finest {
		return fmt.Errorf("%s has no granules of level %d: its finest level is %d", f.path, level, finest)
	}
	if err := f.checkHas(name); err != nil {
		return err
	}
	d, err := f.file.Describe(levelDataset(name, level))
	if err != nil {
		return fmt.Errorf("%s has no field %q on level %d: %w", f.path, name, level, err)
	}
	if want := f.levelShape(level); !slices.Equal(d.Shape, want) {
		return fmt.Errorf("%s: %s has the shape %v, but the level has %v", f.path, levelDataset(name, level), d.Shape, want)
	}
	return nil
}
