package snapshot

import (
	"cmp"
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/machine"
	"rmhd/io/internal/hdf5"
	"rmhd/physics"
)

// newestFormat is the version that is written. All versions up to it are read.
const newestFormat = 3

// lawNames lists the gas laws as files name them, in the order of their values.
func lawNames() []string {
	return []string{physics.IdealGas: "ideal", physics.TaubMathews: "taub-mathews"}
}

func (h Header) validate(names []string) error {
	if h.Law < 0 || int(h.Law) >= len(lawNames()) {
		return fmt.Errorf("unknown gas law %d", h.Law)
	}
	return cmp.Or(h.Mesh.Validate(), checkNames(names), h.checkLevels(names))
}

// readFormat2 reads the attributes that format 1 lacks.
func (h *Header) readFormat2(file *hdf5.File) error {
	var stretched [3]int64
	err := cmp.Or(readChoice(file, "eos", lawNames(), &h.Law),
		readChoice(file, "geometry", decomp.GeometryNames(), &h.Mesh.Geometry),
		hdf5.Numbers(file, "/", "stretched", stretched[:]))
	for axis, is := range stretched {
		if err == nil && is != 0 {
			h.Mesh, err = readStretch(file, h.Mesh, axis)
		}
	}
	return err
}

// readChoice sets dst to the place among the names of a text attribute's value.
func readChoice[T ~int](file *hdf5.File, attribute string, names []string, dst *T) error {
	name, err := file.Text("/", attribute)
	if *dst = T(slices.Index(names, name)); err == nil && *dst < 0 {
		return fmt.Errorf("its %s is %q, which this rmhd does not know", attribute, name)
	}
	return err
}

// readStretch returns the mesh with the file's faces and centres along an axis.
func readStretch(file *hdf5.File, mesh decomp.Mesh, axis int) (decomp.Mesh, error) {
	const bytesPerCell = 64 // the lists, and the copies that a Stretch is made from
	cells := mesh.Cells[axis]
	if err := machine.NodeMemory().Require("reading its coordinates", bytesPerCell*int64(cells)); err != nil {
		return mesh, err
	}
	faces, centres := make([]float64, cells+1), make([]float64, cells)
	err := cmp.Or(hdf5.Read(file, facesName(axis), hdf5.Whole(cells+1), faces),
		hdf5.Read(file, decomp.AxisName(axis), hdf5.Whole(cells), centres))
	if err != nil {
		return mesh, err
	}
	if faces[0] != mesh.Lower[axis] || faces[cells] != mesh.Upper[axis] {
		return mesh, fmt.Errorf("%s does not run from its lower to its upper bound", facesName(axis))
	}
	return mesh.WithPoints(axis, interleave(faces, centres))
}

// interleave lists faces and centres in turn.
func interleave(faces, centres []float64) []float64 {
	points := make([]float64, 0, len(faces)+len(centres))
	for i, centre := range centres {
		points = append(points, faces[i], centre)
	}
	return append(points, faces[len(centres)])
}

// flags stores a truth for each axis as 0 or 1.
func flags(holds func(axis int) bool) []int64 {
	values := make([]int64, 3)
	for axis := range values {
		if holds(axis) {
			values[axis] = 1
		}
	}
	return values
}
