// Package diff measures how two snapshots differ.
package diff

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/machine"
)

// Difference measures how one field differs between two snapshots.
type Difference struct {
	Field string
	// L1, L2 and Max are the mean and the root mean square over the volume, and the largest, of
	// |a - b|. They are NaN if only one snapshot has a NaN in some cell.
	L1, L2, Max float64
	// At is the centre of the first cell that has the largest difference.
	At [3]float64
	// Scale is the largest finite |a| or |b|.
	Scale float64
}

// Relative returns the norms divided by the field's scale.
func (d Difference) Relative() Difference {
	if d.Scale > 0 {
		d.L1, d.L2, d.Max, d.Scale = d.L1/d.Scale, d.L2/d.Scale, d.Max/d.Scale, 1
	}
	return d
}

// Comparison holds the differences between two snapshots, on the coarser of their meshes, or on its levels.
type Comparison struct {
	Mesh   decomp.Mesh
	Fields []Difference
}

// Compare measures the named fields, or else all that both snapshots store.
func Compare(a, b *reader.Snapshot, names []string) (Comparison, error) {
	layers, err := layers(a, b)
	if err != nil {
		return Comparison{}, err
	}
	if len(names) == 0 {
		if names, err = commonFields(a, b); err != nil {
			return Comparison{}, err
		}
	}
	var fields [2][]reader.Field
	for i, s := range []*reader.Snapshot{a, b} {
		if fields[i], err = s.Fields(names); err != nil {
			return Comparison{}, err
		}
	}
	need := a.ReadingBytes(fields[0]...) + b.ReadingBytes(fields[1]...)
	if err := machine.NodeMemory().Require("comparing these fields", need); err != nil {
		return Comparison{}, err
	}
	if !reader.NearlyEqual(a.Time, b.Time, 1e-12) {
		a.Warn(fmt.Sprintf("the snapshots are at different times, %v and %v", a.Time, b.Time))
	}
	result := Comparison{Mesh: layers[0].mesh}
	count := float64(result.Mesh.CellCount())
	for i, f := range fields[0] {
		d := Difference{Field: f.Name}
		for k, l := range layers {
			a.Progress.Nth(i, len(names)).Tell(float64(k) / float64(len(layers)))
			if err := d.measure(l, names[i], count/float64(l.mesh.CellCount())); err != nil {
				return Comparison{}, err
			}
		}
		d.L1, d.L2 = d.L1/count, d.L2/math.Sqrt(count)
		result.Fields = append(result.Fields, d)
	}
	return result, nil
}

func commonMesh(a, b *reader.Snapshot) (decomp.Mesh, error) {
	mesh := a.Mesh
	if a.Mesh.Geometry != b.Mesh.Geometry {
		return mesh, fmt.Errorf("the geometries differ: %s is %s, and %s is %s", a.Path, a.Mesh.Geometry, b.Path, b.Mesh.Geometry)
	}
	for axis := range 3 {
		few, many := min(a.Mesh.Cells[axis], b.Mesh.Cells[axis]), max(a.Mesh.Cells[axis], b.Mesh.Cells[axis])
		isEven := !a.Mesh.Stretch[axis].IsSet() && !b.Mesh.Stretch[axis].IsSet()
		if isEven && many%few != 0 || few == 1 && many > 1 {
			return mesh, fmt.Errorf("the meshes are not nested: along %s, %s has %d cells and %s has %d; "+
				"one count must be a multiple of the other, and not 1",
				place.Coordinate(mesh.Geometry, axis), a.Path, a.Mesh.Cells[axis], b.Path, b.Mesh.Cells[axis])
		}
		if !isEven && isCoarser(b.Mesh, a.Mesh, axis) {
			mesh.Lower[axis], mesh.Upper[axis], mesh.Stretch[axis] = b.Mesh.Lower[axis], b.Mesh.Upper[axis], b.Mesh.Stretch[axis]
		}
		mesh.Cells[axis] = few
		apart := max(math.Abs(a.Mesh.Lower[axis]-b.Mesh.Lower[axis]), math.Abs(a.Mesh.Upper[axis]-b.Mesh.Upper[axis]))
		if few > 1 && a.Located[axis] && b.Located[axis] && apart > 1e-4*mesh.Spacing(axis) {
			return mesh, fmt.Errorf("the domains differ: %s, %s, and %s, %s", a.Path, place.Extent(a.Mesh, axis), b.Path, place.Extent(b.Mesh, axis))
		}
	}
	return mesh, nil
}

// isCoarser reports whether a has fewer cells than b along an axis, or as many and a wider one.
func isCoarser(a, b decomp.Mesh, axis int) bool {
	_, widestOfA := place.Widths(a, axis)
	_, widestOfB := place.Widths(b, axis)
	return a.Cells[axis] < b.Cells[axis] || a.Cells[axis] == b.Cells[axis] && widestOfA > widestOfB
}

func commonFields(a, b *reader.Snapshot) ([]string, error) {
	common := slices.DeleteFunc(a.Stored(), func(name string) bool { return !b.Has(name) })
	if len(common) == 0 {
		return nil, fmt.Errorf("no field is in both %s (%s) and %s (%s)", a.Path, strings.Join(a.Stored(), ", "),
			b.Path, strings.Join(b.Stored(), ", "))
	}
	for _, pair := range [][2]*reader.Snapshot{{a, b}, {b, a}} {
		if only := slices.DeleteFunc(pair[0].Stored(), pair[1].Has); len(only) > 0 {
			a.Warn(fmt.Sprintf("not compared, since only %s holds them: %s", pair[0].Path, strings.Join(only, ", ")))
		}
	}
	return common, nil
}

// measure adds the cells of a layer, which on average have that weight.
func (d *Difference) measure(l layer, name string, weight float64) error {
	readers, limit := make([]reader.Values, len(l.pair)), reader.BandCells
	for i, s := range l.pair {
		f, err := s.Field(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		readers[i], limit = s.OnMesh(f.Read, l.mesh), min(limit, reader.BandCells/max(s.Mesh.CellCount()/l.mesh.CellCount(), 1))
	}
	for _, box := range l.boxes {
		if err := d.addBox(reader.Slice{Mesh: l.mesh, Box: box}, readers, limit, weight); err != nil {
			return err
		}
	}
	return nil
}

// addBox reads two fields, limit cells at a time.
func (d *Difference) addBox(v reader.Slice, readers []reader.Values, limit int, weight float64) error {
	for band := range reader.Bands(v.Box, limit) {
		values, err := reader.ReadEach(readers, band)
		if err != nil {
			return err
		}
		shares := volumeShares(v.Mesh, band)
		for offset, cell := range reader.Cells(band) {
			in := decomp.Minus(cell, band.Start)
			if d.add(values[0][offset], values[1][offset], weight*shares[0][in[0]]*shares[1][in[1]]*shares[2][in[2]]) {
				site := v.Mesh.Site(cell, 0)
				d.At = [3]float64{site.X, site.Y, site.Z}
			}
		}
	}
	return nil
}

// From measures how a field differs from a function, in the uncovered cells.
func From(s *reader.Snapshot, f reader.Field, exact func(decomp.Site) float64) (Difference, error) {
	d := Difference{Field: f.Name}
	levels, err := s.OnLevels(f)
	if err != nil {
		return d, err
	}
	for _, piece := range s.Uncovered(reader.Slice{Mesh: s.Mesh, Box: decomp.Block{Size: s.Mesh.Cells}}) {
		sample := func(box decomp.Block, dst []float64) error {
			for offset, cell := range reader.Cells(box) {
				dst[offset] = exact(piece.Mesh.Site(cell, s.Time))
			}
			return nil
		}
		readers := []reader.Values{levels[piece.Mesh.Level], sample}
		if err := d.addBox(piece, readers, reader.BandCells, 1/float64(piece.Mesh.CellCount())); err != nil {
			return d, err
		}
	}
	return d, nil
}

// add counts one cell, and reports whether its difference is the largest so far.
func (d *Difference) add(a, b, weight float64) (largest bool) {
	if size := max(math.Abs(a), math.Abs(b)); size > d.Scale && !math.IsInf(size, 0) {
		d.Scale = size
	}
	if a == b || math.IsNaN(a) && math.IsNaN(b) {
		return false
	}
	gap := math.Abs(a - b)
	largest = !math.IsNaN(d.Max) && !(gap <= d.Max)
	d.L1, d.L2, d.Max = d.L1+weight*gap, math.Hypot(d.L2, math.Sqrt(weight)*gap), max(d.Max, gap)
	return largest
}

// volumeShares returns a factor for each cell of a box along each axis. Their mean over the
// mesh is 1, and their product over the axes is in proportion to a cell's volume.
func volumeShares(mesh decomp.Mesh, box decomp.Block) (shares [3][]float64) {
	for axis, cells := range mesh.Cells {
		mean := place.Volume(mesh, axis, 0, cells) / float64(cells)
		for i := box.Start[axis]; i < box.Start[axis]+box.Size[axis]; i++ {
			shares[axis] = append(shares[axis], place.Volume(mesh, axis, i, i+1)/mean)
		}
	}
	return shares
}
