package snapshot

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/platform/machine"
	"rmhd/internal/text/spelling"
	"rmhd/io/internal/hdf5"
)

// surveyPlain finds the fields and the mesh of a file that has no header. The
// mesh is that of rho, or else of the largest array.
func (f *File) surveyPlain(names []string) error {
	f.Plain = true
	if err := f.refusePeerLayout(names); err != nil {
		return err
	}
	f.fields = slices.DeleteFunc(names, func(name string) bool {
		axes := len(f.datasets[name].Shape)
		return axes < 1 || axes > 3
	})
	fromPLUTO, err := f.plutoCentres()
	if err != nil {
		return err
	}
	coordinates := plutoCoordinates()
	if fromPLUTO[0] == nil {
		for axis := range f.Centres {
			if f.Centres[axis], err = f.findCoordinate(axis); err != nil {
				return err
			}
		}
		coordinates = f.Centres[:]
	}
	f.fields = slices.DeleteFunc(f.fields, func(name string) bool { return slices.Contains(coordinates, name) })
	if len(f.fields) == 0 {
		return errors.New("its root group holds no arrays of numbers in 1, 2 or 3 dimensions")
	}
	rho, err := spelling.FindQuantity("rho", f.fields)
	if err != nil {
		return err
	}
	for _, name := range f.fields {
		mesh := decomp.Mesh{Cells: f.cellsOf(f.datasets[name].Shape), Upper: [3]float64{1, 1, 1}}
		if name == rho || rho == "" && mesh.CellCount() >= f.Mesh.CellCount() {
			f.Mesh = mesh
		}
	}
	if err := f.Mesh.Validate(); err != nil {
		return err
	}
	for axis, name := range f.Centres {
		if centres := fromPLUTO[axis]; len(centres) > 1 {
			err = f.place(axis, "X and Y", centres)
		} else {
			err = f.locate(axis, name)
		}
		if err != nil {
			return err
		}
	}
	return f.Mesh.Validate()
}

// findCoordinate returns the dataset of an axis's centres, or "".
func (f *File) findCoordinate(axis int) (string, error) {
	if name := place.Coordinate(f.geometry, axis); name != decomp.AxisName(axis) {
		if found, ok := spelling.Match(name, f.fields); ok {
			return found, nil
		}
	}
	return spelling.FindQuantity(decomp.AxisName(axis), f.fields)
}

// refusePeerLayout names the output of Athena++ and PLUTO, whose fields do not lie at the root.
func (f *File) refusePeerLayout(names []string) error {
	for _, name := range names {
		switch axes := len(f.datasets[name].Shape); {
		case axes == 5 && slices.Contains(names, "LogicalLocations"):
			return errors.New("it is in Athena++'s blocks: join them with athena_read.athdf, and save its arrays at the root of a new file")
		case axes == 0 && strings.HasPrefix(name, "Timestep_") && slices.Contains(names, "cell_coords"):
			return fmt.Errorf("it is in PLUTO's groups: copy the datasets of /%s/vars and /cell_coords to the root of a new file", name)
		}
	}
	return nil
}

// locate takes the bounds of an axis from its cell centres, if the file has them:
// as a list, or for every cell as numpy's meshgrid gives them.
func (f *File) locate(axis int, name string) error {
	shape, cells := f.datasets[name].Shape, f.Mesh.Cells[axis]
	// A list along φ, or a plane of its values, belongs to a file in other coordinates.
	if axis == f.geometry.Azimuth() && (cells > 1 || len(shape) == 2 || len(shape) == 1 && shape[0] > 1) {
		return fmt.Errorf("it varies along %s, which is phi on a %s mesh: store the fields as %s", decomp.AxisName(axis), f.geometry,
			[]string{
				decomp.Cylindrical: "(nz, nr), with the centres /r and /z",
				decomp.Spherical:   "(ntheta, nr), with the centres /r and /theta; PLUTO's X and Y are r sin(theta) and r cos(theta)",
			}[f.geometry])
	}
	if name == "" || cells == 1 {
		return nil
	}
	along := 0
	if f.cellsOf(shape) == f.Mesh.Cells {
		along = slices.Index(f.axesOf(shape), axis)
	} else if !slices.Equal(shape, []int{cells}) {
		return fmt.Errorf("%s has the shape %v, but the fields have %d cells along %s: it must list the cell centres, "+
			"and the fields must have the shape (nx), (ny, nx) or (nz, ny, nx)", name, shape, cells, decomp.AxisName(axis))
	}
	centres, err := f.readLine(name, along)
	if err != nil {
		return err
	}
	if err := f.checkAligned(name, along, centres); err != nil {
		return err
	}
	return f.place(axis, name, centres)
}

// checkAligned refuses coordinates that also change across their direction: they are those of another geometry.
func (f *File) checkAligned(name string, along int, centres []float64) error {
	for across := range f.datasets[name].Shape {
		if across == along {
			continue
		}
		line, err := f.readLine(name, across)
		if err != nil {
			return err
		}
		if slices.Max(line)-slices.Min(line) > centreTolerance*math.Abs(centres[1]-centres[0]) {
			return fmt.Errorf("%s is no coordinate of a %s mesh, for it changes along two directions; "+
				"PLUTO's X and Y are r sin(theta) and r cos(theta) in its spherical geometry, and r cos(phi) and r sin(phi) in its polar one",
				name, f.geometry)
		}
	}
	return nil
}

// place gives an axis the centres that were found under a name.
func (f *File) place(axis int, name string, centres []float64) (err error) {
	cells := f.Mesh.Cells[axis]
	if len(centres) != cells {
		return fmt.Errorf("%s have %d cells along %s, and the fields %d", name, len(centres), place.Coordinate(f.geometry, axis), cells)
	}
	for i, centre := range centres {
		if math.IsNaN(centre) || math.IsInf(centre, 0) || i > 0 && centre <= centres[i-1] {
			return fmt.Errorf("the cell centres in %s must be finite and rise, and %[1]s[%d] = %g does not", name, i, centre)
		}
	}
	f.Located[axis] = true
	if spacing, even := evenSpacing(centres); even {
		f.Mesh.Lower[axis], f.Mesh.Upper[axis] = centres[0]-spacing/2, centres[cells-1]+spacing/2
		return nil
	}
	f.Mesh, err = f.Mesh.WithPoints(axis, interleave(facesBetween(centres), centres))
	return err
}

// centreTolerance is the part of a cell that allows for centres that were stored as float32.
const centreTolerance = 0.05

func evenSpacing(centres []float64) (spacing float64, even bool) {
	spacing = (centres[len(centres)-1] - centres[0]) / float64(len(centres)-1)
	for i, centre := range centres {
		if !(math.Abs(centre-centres[0]-float64(i)*spacing) < centreTolerance*spacing) {
			return spacing, false
		}
	}
	return spacing, true
}

// facesBetween puts faces halfway between three or more uneven centres. Past the
// ends the gaps go on growing as they do inside, by up to a factor of 2.
func facesBetween(centres []float64) []float64 {
	outer := func(last, second, third float64) float64 {
		growth := min(max((last-second)/(second-third), 0.5), 2)
		return last + growth*(last-second)/2
	}
	n := len(centres)
	faces := append(make([]float64, 0, n+1), outer(centres[0], centres[1], centres[2]))
	for i := 1; i < n; i++ {
		faces = append(faces, (centres[i-1]+centres[i])/2)
	}
	return append(faces, outer(centres[n-1], centres[n-2], centres[n-3]))
}

// readLine reads a dataset along one of its dimensions, at the start of the others.
func (f *File) readLine(name string, along int) ([]float64, error) {
	shape := f.datasets[name].Shape
	if err := machine.NodeMemory().Require("reading "+name, 8*int64(shape[along])); err != nil {
		return nil, err
	}
	box := hdf5.Whole(slices.Repeat([]int{1}, len(shape))...)
	box.Count[along] = shape[along]
	values := make([]float64, shape[along])
	return values, hdf5.Read(f.file, name, box, values)
}

// CheckPlacement returns an error if the file gives no bounds along some axis,
// yet holds a list that may be coordinates under a name that is not known.
func (f *File) CheckPlacement() error {
	for axis, located := range f.Located {
		if located || !f.Mesh.Active(axis) {
			continue
		}
		for _, name := range f.fields {
			if shape := f.datasets[name].Shape; len(shape) != 1 || shape[0] < 2 || spelling.Quantity(name) != "" {
				continue
			}
			values, err := f.readLine(name, 0)
			if err != nil {
				return err
			}
			if isMonotonic(values) {
				return fmt.Errorf("it has no cell centres /%s, and its unused list /%s may be coordinates: "+
					"store the centres as /%[1]s, or remove /%[2]s to stretch the data over the mesh", place.Coordinate(f.geometry, axis), name)
			}
		}
	}
	return nil
}

func isMonotonic(values []float64) bool {
	rises, falls := true, true
	for i, value := range values[1:] {
		rises, falls = rises && value > values[i], falls && value < values[i]
	}
	return rises || falls
}
