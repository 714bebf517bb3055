package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/snapshot"
	"rmhd/physics"
	"rmhd/solver/fields"
)

// field is a quantity of one snapshot.
type field struct {
	quantity
	log  bool
	read reader
	// workBytes is the memory that read takes for a band, beyond its result.
	workBytes int64
}

func (s *Snapshot) fields(names []string) ([]field, error) {
	fields := make([]field, len(names))
	for i, name := range names {
		var err error
		if fields[i], err = s.field(strings.TrimSpace(name)); err != nil {
			return nil, err
		}
	}
	return fields, nil
}

// field reads what is stored, and computes the rest. What is no name of a field is a formula.
func (s *Snapshot) field(name string) (field, error) {
	q, known := s.findQuantity(name)
	if s.Has(name) && q.name != name { // one that the user has added
		q = quantity{name: name, label: name}
	}
	if s.Has(q.name) {
		return field{quantity: q, read: s.stored(q.name)}, nil
	}
	if rest, log := cutLog(name); log && (isOneTerm(rest) || s.Has(rest)) {
		f, err := s.field(rest)
		return f.logarithm(), err
	}
	if !known {
		return s.formulaField(name)
	}
	held := strings.Join(s.Fields(), ", ")
	missing := slices.DeleteFunc(slices.Clone(q.needs), s.Has)
	switch {
	case len(q.needs) <= 1:
		key := "output.fields"
		if s.View != "" {
			key = "views." + s.View + ".fields"
		}
		return field{}, fmt.Errorf("%s does not hold %s, only %s: add it to %s", s.Path, q.name, held, key)
	case len(missing) > 0:
		return field{}, fmt.Errorf("%s holds only %s: computing %s needs %s too", s.Path, held, q.name, strings.Join(missing, ", "))
	case q.thermal && s.Plain:
		return field{}, fmt.Errorf("computing %s needs the gas law, which %s does not give: write it as a formula", q.name, s.Path)
	case q.curl != nil:
		read, err := s.curl(q)
		return field{quantity: q, read: read, workBytes: s.bandBytes(curlBytes)}, err
	case q.of == nil:
		read, err := s.folded().bySolver(q.name)
		return field{quantity: q, read: s.unfolded(q.name, read), workBytes: solverBytes * int64(min(s.Mesh.CellCount(), windowCells))}, err
	}
	return field{quantity: q, read: s.pointwise(q), workBytes: s.bandBytes(stateBytes)}, nil
}

func readers(fields []field) []reader {
	list := make([]reader, len(fields))
	for i, f := range fields {
		list[i] = f.read
	}
	return list
}

// finite reads a field that is of no use if it has a NaN or an infinity.
func (s *Snapshot) finite(f field) reader {
	return func(box decomp.Block, dst []float64) error {
		if err := f.read(box, dst); err != nil {
			return err
		}
		for offset, cell := range cellsOf(box) {
			if v := dst[offset]; math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("%s: %s is %g at %s, and must be finite", s.Path, f.name, v, s.where(cell))
			}
		}
		return nil
	}
}

func (s *Snapshot) where(cell [3]int) string {
	site := siteAt(s.Mesh, cell, s.Time)
	return place.Name(s.Mesh, site.X, site.Y, site.Z)
}

// offered lists the fields that are stored or can be computed.
func (s *Snapshot) offered() []string {
	names := s.Fields()
	for _, q := range s.quantities() {
		if !s.Has(q.name) && len(q.needs) > 0 && !slices.ContainsFunc(q.needs, func(need string) bool { return !s.Has(need) }) {
			names = append(names, q.name)
		}
	}
	return names
}

func (s *Snapshot) stored(name string) reader {
	return s.unfolded(name, func(box decomp.Block, dst []float64) error {
		return s.Read(name, snapshot.Region{Start: box.Start, Count: box.Size}, dst)
	})
}

// states reads the named primitive variables into the states of a box, which may
// wrap round the mesh. The other variables are those of a gas at rest.
func (s *Snapshot) states(names []string, box decomp.Block, buffer []physics.Primitive) ([]physics.Primitive, error) {
	states := slices.Grow(buffer[:0], box.CellCount())[:box.CellCount()]
	for i := range states {
		states[i] = physics.Primitive{Rho: 1, P: 1}
	}
	values := make([]float64, len(states))
	for _, name := range names {
		if err := s.stored(name).wrapped(s.Mesh.Cells)(box, values); err != nil {
			return nil, err
		}
		index := slices.Index(primitiveNames(), name)
		for i, v := range values {
			*fields.Component(&states[i], index) = v
		}
	}
	return states, nil
}

func (s *Snapshot) pointwise(q quantity) reader {
	var states []physics.Primitive
	return func(box decomp.Block, dst []float64) (err error) {
		states, err = s.states(q.needs, box, states)
		for i, state := range states {
			dst[i] = q.of(state)
		}
		return err
	}
}

// logarithm returns the field of log10, which for a signed quantity is that of its size.
func (f field) logarithm() field {
	apply, label := math.Log10, f.label
	if f.signed {
		apply, label = func(v float64) float64 { return math.Log10(math.Abs(v)) }, "|"+label+"|"
	}
	result := field{quantity: quantity{name: logPrefix + f.name, label: logLabel(label), vanishes: f.vanishes, diverges: f.diverges}, log: true, workBytes: f.workBytes}
	if f.of != nil {
		result.of = func(s physics.Primitive) float64 { return apply(f.of(s)) }
	}
	result.read = func(box decomp.Block, dst []float64) error {
		err := f.read(box, dst)
		for i, v := range dst {
			dst[i] = apply(v)
		}
		return err
	}
	return result
}

// roundOff returns the spread of values that is only noise in a vector's
// component, size or curl. For other fields it is 0.
func (s *Snapshot) roundOff(f field) (float64, error) {
	const noise, samples = 1e-13, 32
	if f.vector == "" {
		return 0, nil
	}
	size := 1.0 // the speed of light
	if f.vector == "B" {
		size = 0
		var lattice snapshot.Region
		for axis, n := range s.File.Mesh.Cells {
			lattice.Count[axis], lattice.Stride[axis] = min(n, samples), max(n/samples, 1)
		}
		values := make([]float64, lattice.CellCount())
		for _, name := range slices.DeleteFunc(components("B"), func(name string) bool { return !s.Has(name) }) {
			if err := s.Read(name, lattice, values); err != nil {
				return 0, err
			}
			size = max(size, floats.Norm(values, math.Inf(1)))
		}
	}
	if f.curl != nil {
		finest, _ := place.Widths(s.Mesh, s.wholeView().axes()[0])
		size /= finest
	}
	if math.IsInf(size, 0) {
		return 0, nil
	}
	return noise * size, nil
}

func logLabel(label string) string {
	if strings.ContainsAny(label, " /·+-−^?<>") && !isOneTerm(label) {
		label = "(" + label + ")"
	}
	return "log₁₀ " + label
}
