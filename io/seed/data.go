package seed

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/text/spelling"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
	"rmhd/physics"
)

// data are the values that one block needs from one level of a file.
type data struct {
	*window
	geometry decomp.Geometry
	// fields goes by our names, among which are u1, u2 and u3 if the file has the four-velocity.
	fields map[string][]float64
}

// Bytes bounds the memory that Problem takes for any block of this size. It is 0
// for a file that cannot be used: Problem then says why, and a restart needs none.
func Bytes(c *casefile.Case, block decomp.Block) (bytes int64) {
	if c.Seed.File == "" {
		return 0
	}
	if withFile(c, func(s source) error {
		bytes = windowBytes(s.File, c.Problem.Mesh, block, len(s.datasets))
		return nil
	}) != nil {
		return 0
	}
	return bytes
}

// source is a case's open file, with the dataset of each field.
type source struct {
	*snapshot.File
	spec     *casefile.Case
	datasets map[string]string
}

func open(c *casefile.Case) (s source, err error) {
	if info, err := os.Stat(c.Seed.File); err == nil && info.IsDir() {
		return s, errors.New("it is a folder: name one snapshot in it, such as snap_00001.h5")
	}
	if s.File, err = snapshot.OpenFor(c.Seed.File, c.Problem.Mesh.Geometry); err != nil {
		return s, err
	}
	s.spec = c
	s.datasets, err = findDatasets(s.File, c)
	if err = cmp.Or(checkGeometry(s.File, c.Problem.Mesh), err, s.CheckPlacement()); err != nil {
		return s, errors.Join(err, s.Close())
	}
	return s, nil
}

func withFile(c *casefile.Case, use func(source) error) error {
	s, err := open(c)
	if err != nil {
		return err
	}
	return errors.Join(use(s), s.Close())
}

// checkGeometry takes a plain file to be in the mesh's own coordinates.
func checkGeometry(file *snapshot.File, mesh decomp.Mesh) error {
	if file.Plain || file.Mesh.Geometry == mesh.Geometry {
		return nil
	}
	return fmt.Errorf("its mesh is %s, and the case's is %s: initial data are not carried from one geometry to another",
		file.Mesh.Geometry, mesh.Geometry)
}

// stack has the data of one block from the levels of a file, the finest first.
type stack []data

// at returns the finest data that reach a cell, or nil.
func (s stack) at(cell [3]int) *data {
	for i := range s {
		if s[i].holds(cell) {
			return &s[i]
		}
	}
	return nil
}

// load reads what a block of one level of the mesh needs.
func (s source) load(level int, block decomp.Block) (all stack, err error) {
	for from := finestNeeded(s.File, s.spec.Problem.Mesh.Refined(level)); from >= 0; from-- {
		w, err := newWindow(s.File, s.spec, pairing{level, from}, block)
		if err != nil {
			return nil, err
		}
		d, err := s.readWindow(w)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	return all, nil
}

func (s source) readWindow(w *window) (d data, err error) {
	d = data{w, s.spec.Problem.Mesh.Geometry, map[string][]float64{}}
	for _, name := range slices.Sorted(maps.Keys(s.datasets)) {
		if d.fields[name], err = d.read(s.File, s.datasets[name]); err != nil {
			return d, err
		}
		if err := d.check(d.fields[name], s.datasets[name], isPositive(name)); err != nil {
			return d, err
		}
	}
	return d, nil
}

func isPositive(name string) bool { return name == "rho" || name == "p" }

// findDatasets maps our name of each field that must be read to the file's.
func findDatasets(file *snapshot.File, c *casefile.Case) (map[string]string, error) {
	swaps, err := swapsComponents(file, c)
	if err != nil {
		return nil, err
	}
	datasets, stored := map[string]string{}, file.Fields()
	add := func(name string) error { return addDataset(datasets, stored, name, swaps) }
	primitives, tracers := splitFields(c)
	var found, missing []string
	for _, name := range primitives {
		err := add(name)
		if err == nil && datasets[name] == "" && name[0] == 'v' {
			// Each component of v depends on all of u, through the Lorentz factor.
			err = errors.Join(add("u1"), add("u2"), add("u3"))
		}
		switch {
		case err != nil:
			return nil, err
		case datasets[name] == "" && datasets[strings.Replace(name, "v", "u", 1)] == "":
			missing = append(missing, name)
		default:
			found = append(found, name)
		}
	}
	for _, name := range tracers {
		if dataset, ok := spelling.Match(name, stored); ok {
			datasets[name], found = dataset, append(found, name)
		} else if !slices.Contains(c.Seed.Optional, name) {
			missing = append(missing, name)
		}
	}
	if missing == nil {
		return datasets, nil
	}
	cause := fmt.Sprintf("it holds %s, but no %s: store those under these names", strings.Join(stored, ", "), strings.Join(missing, ", "))
	if found != nil {
		cause += fmt.Sprintf(", or take them from the formulas with initial.from_file=[%s]", strings.Join(found, ","))
	}
	return nil, errors.New(cause)
}

func addDataset(datasets map[string]string, stored []string, name string, swaps bool) error {
	inOurOrder := slices.Clone(stored)
	for i := 0; swaps && i < len(stored); i++ {
		inOurOrder[i] = swapped(stored[i])
	}
	dataset, err := spelling.FindQuantity(name, inOurOrder)
	if dataset != "" {
		datasets[name] = stored[slices.Index(inOurOrder, dataset)]
	}
	return err
}

// fill replaces the named fields of a cell's state by the file's.
func (d data) fill(state *physics.Primitive, names []string, cell [3]int) {
	var derived []string
	for _, name := range names {
		if values, stored := d.fields[name]; stored {
			*component(state, name) = d.interpolate(values, cell, d.endsOf(name))
		} else {
			derived = append(derived, name)
		}
	}
	if derived == nil {
		return
	}
	moving := physics.Primitive{V: d.threeVelocity(state.V, cell)}
	for _, name := range derived {
		*component(state, name) = *component(&moving, name)
	}
}

func (d data) endsOf(name string) ends { return ends{d.oddAcross(name), name[0] == 'B'} }

// oddAcross says across which directions' axis of symmetry a primitive field changes sign.
func (d data) oddAcross(name string) (odd [3]bool) {
	if name == "rho" || name == "p" {
		return odd
	}
	component := int(name[1] - '1')
	for axis := range odd {
		if d.geometry.Azimuth() == axis+1 {
			odd[axis] = component == axis || component == d.geometry.Azimuth()
		} else { // a sphere's centre
			odd[axis] = component == axis && name[0] != 'B'
		}
	}
	return odd
}

// threeVelocity turns the file's four-velocity into v. A component that the file
// lacks keeps its value in v, so γ² = (1 + Σu²) / (1 - Σv²), each over its own components.
func (d data) threeVelocity(v physics.Vec3, cell [3]int) physics.Vec3 {
	var u physics.Vec3
	above, below := 1.0, 1.0
	for axis, name := range [3]string{"u1", "u2", "u3"} {
		if values, stored := d.fields[name]; stored {
			u[axis], v[axis] = d.interpolate(values, cell, d.endsOf(name)), 0
		}
		above, below = above+u[axis]*u[axis], below-v[axis]*v[axis]
	}
	for axis := range v {
		v[axis] += u[axis] * math.Sqrt(max(below, 0)/above)
	}
	return v
}

func component(state *physics.Primitive, name string) *float64 {
	switch name[0] {
	case 'v':
		return &state.V[name[1]-'1']
	case 'B':
		return &state.B[name[1]-'1']
	case 'p':
		return &state.P
	}
	return &state.Rho
}
