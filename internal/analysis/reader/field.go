package reader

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

// Field is a quantity of one snapshot.
type Field struct {
	quantity
	// Log says that it is a logarithm.
	Log  bool
	Read Values
	// workBytes is the memory that Read takes for a band, beyond its result.
	workBytes int64
}

// Fields returns the Field of each name.
func (s *Snapshot) Fields(names []string) ([]Field, error) {
	fields := make([]Field, len(names))
	for i, name := range names {
		var err error
		if fields[i], err = s.Field(strings.TrimSpace(name)); err != nil {
			return nil, err
		}
	}
	return fields, nil
}

// Field reads what is stored, and computes the rest. What is no name of a field is a formula.
func (s *Snapshot) Field(name string) (Field, error) {
	q, known := s.findQuantity(name)
	if s.Has(name) && q.Name != name { // one that the user has added
		q = quantity{Name: name, Label: name}
	}
	if s.Has(q.Name) && s.Mesh.Level > 0 && !s.file.HasOnLevels(q.Name) {
		return Field{}, fmt.Errorf("%s holds %s only on its base mesh, which --level 0 takes", s.Path, q.Name)
	}
	if s.Has(q.Name) {
		return Field{quantity: q, Read: s.stored(q.Name)}, nil
	}
	if rest, log := CutLog(name); log && (isOneTerm(rest) || s.Has(rest)) {
		f, err := s.Field(rest)
		return f.logarithm(), err
	}
	if !known {
		return s.formulaField(name)
	}
	if q.Name == LevelName {
		return Field{quantity: q, Read: s.finestLevels}, nil
	}
	held := strings.Join(s.Stored(), ", ")
	missing := slices.DeleteFunc(slices.Clone(q.needs), s.Has)
	switch {
	case len(q.needs) <= 1:
		key := "output.fields"
		if s.file.View != "" {
			key = "views." + s.file.View + ".fields"
		}
		return Field{}, fmt.Errorf("%s does not hold %s, only %s: add it to %s", s.Path, q.Name, held, key)
	case len(missing) > 0:
		return Field{}, fmt.Errorf("%s holds only %s: computing %s needs %s too", s.Path, held, q.Name, strings.Join(missing, ", "))
	case q.thermal && s.Plain:
		return Field{}, fmt.Errorf("computing %s needs the gas law, which %s does not give: write it as a formula", q.Name, s.Path)
	case q.curl != nil:
		read, err := s.curl(q)
		return Field{quantity: q, Read: read, workBytes: s.bandBytes(curlBytes)}, err
	case q.Of == nil && !s.isBaseAlone():
		return Field{}, fmt.Errorf("%s is refined, so only the run can compute %s: add it to output.fields", s.Path, q.Name)
	case q.Of == nil:
		read, err := s.folded().bySolver(q.Name)
		return Field{quantity: q, Read: s.unfolded(q.Name, read), workBytes: solverBytes * int64(min(s.Mesh.CellCount(), windowCells))}, err
	}
	return Field{quantity: q, Read: s.pointwise(q), workBytes: s.bandBytes(stateBytes)}, nil
}

// Finite reads a field that is of no use if it has a NaN or an infinity.
func (s *Snapshot) Finite(f Field) Values {
	return func(box decomp.Block, dst []float64) error {
		if err := f.Read(box, dst); err != nil {
			return err
		}
		for offset, cell := range Cells(box) {
			if v := dst[offset]; math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("%s: %s is %g at %s, and must be finite", s.Path, f.Name, v, Where(s.Mesh, cell))
			}
		}
		return nil
	}
}

// Where names a cell for a message.
func Where(mesh decomp.Mesh, cell [3]int) string {
	site := mesh.Site(cell, 0)
	return place.Name(mesh, site.X, site.Y, site.Z)
}

// Offered lists the fields that are stored or can be computed.
func (s *Snapshot) Offered() []string {
	names := s.Stored()
	for _, q := range s.quantities() {
		if !s.isBaseAlone() && q.Of == nil && q.curl == nil {
			continue
		}
		if !s.Has(q.Name) && len(q.needs) > 0 && !slices.ContainsFunc(q.needs, func(need string) bool { return !s.Has(need) }) {
			names = append(names, q.Name)
		}
	}
	if s.depth > 0 && !s.Has(LevelName) {
		names = append(names, LevelName)
	}
	return names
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

func (s *Snapshot) pointwise(q quantity) Values {
	var states []physics.Primitive
	return func(box decomp.Block, dst []float64) (err error) {
		states, err = s.states(q.needs, box, states)
		for i, state := range states {
			dst[i] = q.Of(state)
		}
		return err
	}
}

// logarithm returns the field of log10, which for a signed quantity is that of its size.
func (f Field) logarithm() Field {
	apply, label := math.Log10, f.Label
	if f.Signed {
		apply, label = func(v float64) float64 { return math.Log10(math.Abs(v)) }, "|"+label+"|"
	}
	q := quantity{Name: logPrefix + f.Name, Label: LogLabel(label), Vanishes: f.Vanishes, Diverges: f.Diverges}
	result := Field{quantity: q, Log: true, workBytes: f.workBytes}
	if f.Of != nil {
		result.Of = func(s physics.Primitive) float64 { return apply(f.Of(s)) }
	}
	result.Read = func(box decomp.Block, dst []float64) error {
		err := f.Read(box, dst)
		for i, v := range dst {
			dst[i] = apply(v)
		}
		return err
	}
	return result
}

// RoundOff returns the spread of values that is only noise in a vector's
// component, size or curl. For other fields it is 0.
func (s *Snapshot) RoundOff(f Field) (float64, error) {
	const noise, samples = 1e-13, 32
	if f.vector == "" {
		return 0, nil
	}
	size := 1.0 // the speed of light
	if f.vector == "B" {
		size = 0
		var lattice snapshot.Region
		for axis, n := range s.file.Mesh.Cells {
			lattice.Count[axis], lattice.Stride[axis] = min(n, samples), max(n/samples, 1)
		}
		values := make([]float64, lattice.CellCount())
		for _, name := range slices.DeleteFunc(Components("B"), func(name string) bool { return !s.Has(name) }) {
			if err := s.file.Read(name, lattice, values); err != nil {
				return 0, err
			}
			size = max(size, floats.Norm(values, math.Inf(1)))
		}
	}
	if f.curl != nil {
		finest, _ := place.Widths(s.Mesh, s.whole().Axes()[0])
		size /= finest
	}
	if math.IsInf(size, 0) {
		return 0, nil
	}
	return noise * size, nil
}

// LogLabel returns the label of the logarithm of a quantity.
func LogLabel(label string) string {
	if strings.ContainsAny(label, " /·+-−^?<>") && !isOneTerm(label) {
		label = "(" + label + ")"
	}
	return "log₁₀ " + label
}

// ReadFields returns the values of each field in a box.
func ReadFields(fields []Field, box decomp.Block) ([][]float64, error) {
	readers := make([]Values, len(fields))
	for i, f := range fields {
		readers[i] = f.Read
	}
	return ReadEach(readers, box)
}
