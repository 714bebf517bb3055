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

// Comparison holds the differences between two snapshots, on the coarser of their meshes.
type Comparison struct {
	Mesh   decomp.Mesh
	Fields []Difference
}

// Compare measures the named fields, or else all that both snapshots store.
func Compare(a, b *reader.Snapshot, names []string) (Comparison, error) {
	mesh, err := commonMesh(a, b)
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
	volumeBytes := 8 * int64(mesh.Cells[0]+mesh.Cells[1]+mesh.Cells[2])
	need := volumeBytes + a.ReadingBytes(fields[0]...) + b.ReadingBytes(fields[1]...)
	if err := machine.NodeMemory().Require("comparing these fields", need); err != nil {
		return Comparison{}, err
	}
	if !reader.NearlyEqual(a.Time, b.Time, 1e-12) {
		a.Warn(fmt.Sprintf("the snapshots are at different times, %v and %v", a.Time, b.Time))
	}
	result := Comparison{Mesh: mesh}
	limit := reader.BandCells / (max(a.Mesh.CellCount(), b.Mesh.CellCount()) / mesh.CellCount())
	shares := [3][]float64{volumeShares(mesh, 0), volumeShares(mesh, 1), volumeShares(mesh, 2)}
	for i, f := range fields[0] {
		d, err := measure(a.OnMesh(f.Read, mesh), b.OnMesh(fields[1][i].Read, mesh), mesh, shares, limit)
		if err != nil {
			return Comparison{}, err
		}
		d.Field = f.Name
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

func measure(a, b reader.Values, mesh decomp.Mesh, shares [3][]float64, limit int) (d Difference, err error) {
	for band := range reader.Bands(decomp.Block{Size: mesh.Cells}, limit) {
		values, err := reader.ReadEach([]reader.Values{a, b}, band)
		if err != nil {
			return d, err
		}
		for offset, cell := range reader.Cells(band) {
			if d.add(values[0][offset], values[1][offset], shares[0][cell[0]]*shares[1][cell[1]]*shares[2][cell[2]]) {
				site := reader.SiteAt(mesh, cell, 0)
				d.At = [3]float64{site.X, site.Y, site.Z}
			}
		}
	}
	count := float64(mesh.CellCount())
	d.L1, d.L2 = d.L1/count, d.L2/math.Sqrt(count)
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

// volumeShares returns a factor for each cell along an axis. Their mean is 1,
// and their product over the axes is in proportion to a cell's volume.
func volumeShares(mesh decomp.Mesh, axis int) []float64 {
	shares := make([]float64, mesh.Cells[axis])
	mean := place.Volume(mesh, axis, 0, len(shares)) / float64(len(shares))
	for i := range shares {
		shares[i] = place.Volume(mesh, axis, i, i+1) / mean
	}
	return shares
}
