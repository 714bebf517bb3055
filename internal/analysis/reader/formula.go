package reader

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/text/spelling"
	"rmhd/io/formula"
	"rmhd/physics"
)

func isName(text string) bool { return slices.Equal(formula.Names(text), []string{text}) }

// isOneTerm reports whether a text is a name, or lies within one pair of parentheses.
func isOneTerm(text string) bool {
	depth := 0
	for i, r := range text {
		switch r {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return i > 0 && i == len(text)-1 || isName(text)
		}
	}
	return false
}

// scope knows the run's parameters, and every field as a variable.
func (s *Snapshot) scope() (*formula.Scope, error) {
	var run struct{ Params map[string]any }
	if _, err := toml.Decode(s.Case, &run); err != nil {
		return nil, fmt.Errorf("cannot read the parameters of %s: %w", s.Path, err)
	}
	scope, mesh := formula.NewScope(), s.file.Mesh
	if c, err := s.RunCase(); err == nil { // dx is what it is in the case
		mesh = c.Problem.Mesh.Refined(c.Problem.Refine.Levels)
	}
	if s.Gamma > 0 {
		scope.DefineConstant("gamma", s.Gamma)
	}
	scope.DefineGeometry(mesh.Geometry)
	for axis := range 3 {
		finest, _ := place.Widths(mesh, axis)
		scope.DefineConstant("d"+decomp.AxisName(axis), finest)
	}
	for name, value := range run.Params {
		if err := scope.DefineParam(name, fmt.Sprint(value)); err != nil {
			return nil, fmt.Errorf("parameter %s of %s: %w", name, s.Path, err)
		}
	}
	for _, name := range s.variables() {
		// A dataset with a name like "my-field" is a field all the same, but not in formulas.
		_ = scope.DefineVariable(name)
	}
	return scope, nil
}

func (s *Snapshot) variables() []string {
	list := s.Stored()
	for _, q := range s.quantities() {
		list = append(list, q.Name)
	}
	return append(list, slices.Sorted(maps.Keys(s.aliases()))...)
}

func (s *Snapshot) compile(text string) (*formula.Program, error) {
	scope, err := s.scope()
	if err != nil {
		return nil, err
	}
	f, err := scope.CompileState(text)
	if err != nil {
		return nil, s.explain(text, err)
	}
	for _, name := range formula.Names(text) {
		if f.Params[name] && slices.Contains(s.variables(), name) {
			s.Warn(fmt.Sprintf("in %q, %s is the run's parameter, and not the field of that name", text, name))
		}
	}
	return scope.Program(f.Term)
}

// explain says why a text is neither a field nor a formula.
func (s *Snapshot) explain(text string, err error) error {
	g := s.Mesh.Geometry
	for _, name := range formula.Names(text) {
		if slices.Contains([]string{"r", "theta", "phi"}, name) && place.Axis(g, name) < 0 &&
			(isName(text) || strings.Contains(err.Error(), "unknown name "+name)) {
			return fmt.Errorf("%q: %s is %s, so its coordinates are %s, %s and %s, and %s is none of them",
				spelling.Shorten(text), s.Path, g, place.Coordinate(g, 0), place.Coordinate(g, 1), place.Coordinate(g, 2), name)
		}
	}
	if isName(text) {
		guess := ""
		if size, isVector := map[string]string{"b": "bmag", "v": "speed", "j": "current"}[strings.ToLower(text)]; isVector {
			guess = fmt.Sprintf("for the size of that vector write %s. ", size)
		} else if component := spelling.Component(strings.ToLower(text)); slices.Contains(Components("u"), component) {
			guess = fmt.Sprintf("for the four-velocity write lorentz*v%s. ", component[1:])
		} else if nearest, near := spelling.Nearest(text, s.Offered()); near {
			guess = fmt.Sprintf("did you mean %s? ", nearest)
		}
		return fmt.Errorf("unknown field %q: %s%s offers %s, and %sNAME of each, and formulas of them",
			spelling.Shorten(text), guess, s.Path, strings.Join(s.Offered(), ", "), logPrefix)
	}
	for _, name := range formula.Names(text) {
		if rest, log := CutLog(name); log && slices.Contains(s.variables(), rest) && !s.Has(name) {
			err = fmt.Errorf("within a formula write log10(%s) for %s", rest, name)
		}
	}
	return fmt.Errorf("%q: %w", spelling.Shorten(text), err)
}

func (s *Snapshot) formulaField(text string) (Field, error) {
	program, err := s.compile(text)
	if err != nil {
		return Field{}, err
	}
	variables, err := s.Fields(program.Variables())
	if err != nil {
		return Field{}, fmt.Errorf("%q: %w", spelling.Shorten(text), err)
	}
	q := quantity{Name: text, Label: typesetFormula(text, variables), Vanishes: true}
	if !slices.ContainsFunc(variables, func(f Field) bool { return f.Of == nil }) &&
		!slices.ContainsFunc([]formula.Input{formula.X, formula.Y, formula.Z, formula.Cell}, program.Uses) {
		q.Of = func(w physics.Primitive) float64 {
			state, value := make([]float64, len(variables)), [1]float64{}
			for i, f := range variables {
				state[i] = f.Of(w)
			}
			program.Run(formula.Inputs{formula.T: s.Time}, value[:], state...)
			return value[0]
		}
	}
	return Field{quantity: q, Read: s.evaluate(program, variables), workBytes: s.ReadingBytes(variables...)}, nil
}

func (s *Snapshot) evaluate(program *formula.Program, variables []Field) Values {
	rows := program.Rows()
	return func(box decomp.Block, dst []float64) error {
		columns, err := ReadFields(variables, box)
		if err != nil {
			return err
		}
		length := box.Size[0]
		row := formula.Row{X: make([]float64, length), T: s.Time, Cell: make([]float64, length), State: make([][]float64, len(columns))}
		for i := range row.X {
			row.X[i] = s.Mesh.Center(0, box.Start[0]+i)
		}
		firsts := box
		firsts.Size[0] = 1
		for n, cell := range Cells(firsts) {
			row.Y, row.Z = s.Mesh.Center(1, cell[1]), s.Mesh.Center(2, cell[2])
			for i, column := range columns {
				row.State[i] = column[n*length:]
			}
			for i := 0; i < length && program.Uses(formula.Cell); i++ {
				row.Cell[i] = formula.CellKey([3]int{cell[0] + i, cell[1], cell[2]})
			}
			rows.Run(row, dst[n*length:])
		}
		return nil
	}
}

// typesetFormula turns rho*v1^2 into ρ·v₁².
func typesetFormula(text string, variables []Field) string {
	text = formula.NamePattern().ReplaceAllStringFunc(text, func(name string) string {
		if i := slices.IndexFunc(variables, func(f Field) bool { return f.Name == name }); i >= 0 && slices.Contains(primitiveNames(), name) {
			return variables[i].Label
		}
		return name
	})
	text = regexp.MustCompile(`(\^|\*\*)2($|[ )+\-/,]|\*[^*])`).ReplaceAllString(text, "²$2")
	return spelling.Shorten(strings.NewReplacer("**", "^", " * ", "·", "*", "·", " / ", " / ", "/", " / ", " - ", " − ").Replace(text))
}
