package casefile

import (
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/physics"
	"rmhd/solver"
)

const (
	geometryKey = "mesh.geometry"
	// mostStretchedCells bounds a stretched axis, of which every rank holds all the faces.
	mostStretchedCells = 1 << 22
)

func mapKey(axis int) string { return "mesh.map." + decomp.AxisName(axis) }

func readGeometry(in *reader, scheme solver.Scheme) decomp.Geometry {
	name := in.word(geometryKey, generalDefault(scheme, decomp.Cartesian.String()), decomp.GeometryNames())
	return decomp.Geometry(max(slices.Index(decomp.GeometryNames(), name), 0))
}

func curved(in *reader, mesh decomp.Mesh, geometry decomp.Geometry) decomp.Mesh {
	mesh, err := mesh.WithGeometry(geometry)
	culprit := "mesh.upper"
	if mesh.Active(geometry.Azimuth()) || !mesh.Active(0) {
		culprit = "mesh.cells"
	} else if mesh.Lower[0] < 0 || geometry == decomp.Spherical && mesh.Lower[1] < 0 {
		culprit = "mesh.lower"
	}
	in.check(culprit, err)
	return mesh
}

func stretched(f *formulas, mesh decomp.Mesh, axis int, gas physics.Gas) decomp.Mesh {
	key := mapKey(axis)
	if mesh.Cells[axis] > mostStretchedCells {
		f.fail(key, "a stretched direction has at most %d cells", mostStretchedCells)
	}
	position := readMap(f, key, mesh.Lower[axis], mesh.Upper[axis], gas)
	if f.err != nil {
		return mesh
	}
	mesh, err := mesh.Stretched(axis, position)
	f.check(key, err)
	return mesh
}

// readMap returns the position along an axis as a function of s, up to scale.
func readMap(f *formulas, key string, lower, upper float64, gas physics.Gas) func(s float64) float64 {
	if strings.EqualFold(document.Text(f.typed.Get(key)), "log") {
		if f.resolved.Set(key, "log"); lower <= 0 {
			f.fail(key, `a logarithmic direction must start above 0, not at %g: raise mesh.lower, or take a map such as "sinh(4*s)"`, lower)
		}
		return func(s float64) float64 { return formula.PortablePow(upper/lower, s) }
	}
	if f.typed.Has(paramKey("s")) {
		f.fail(key, "the parameter s hides the s of this map: give the parameter another name")
	}
	scope := formula.NewScope()
	f.check(key, scope.DefineVariable("s"))
	defineParams(f.reader, scope)
	defineGas(scope, gas)
	term := f.compile(scope.CompileState, key, f.scalar(key))
	program, err := scope.Program(term)
	if f.check(key, err); f.err != nil {
		return nil
	}
	ofSite := []formula.Input{formula.X, formula.Y, formula.Z, formula.T, formula.Cell}
	if len(program.Variables()) == 0 || slices.ContainsFunc(ofSite, program.Uses) {
		f.fail(key, `a map is "log", or a rising formula of s alone, such as "sinh(3*s)", where s runs from 0 to 1 along the direction`)
	}
	return func(s float64) float64 {
		var position [1]float64
		program.Run(formula.Inputs{}, position[:], s)
		return position[0]
	}
}
