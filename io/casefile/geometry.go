package casefile

import (
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/formula"
)

const (
	geometryKey = "mesh.geometry"
	// mostStretchedCells bounds a stretched axis, of which every rank holds all the faces.
	mostStretchedCells = 1 << 22
)

func mapKey(axis int) string { return "mesh.map." + decomp.AxisName(axis) }

func (r *resolver) readGeometry() decomp.Geometry {
	r.showDefault(geometryKey, decomp.Cartesian.String())
	geometry := decomp.Geometry(max(slices.Index(decomp.GeometryNames(), r.word(geometryKey, decomp.GeometryNames())), 0))
	if geometry != decomp.Cartesian {
		r.needCT5(geometryKey, "a "+geometry.String()+" mesh")
	}
	return geometry
}

func (r *resolver) curved(mesh decomp.Mesh, geometry decomp.Geometry) decomp.Mesh {
	if geometry == decomp.Cartesian || r.err != nil {
		return mesh
	}
	mesh, err := mesh.WithGeometry(geometry)
	culprit := "mesh.upper"
	if mesh.Active(geometry.Azimuth()) || !mesh.Active(0) {
		culprit = "mesh.cells"
	} else if mesh.Lower[0] < 0 || geometry == decomp.Spherical && mesh.Lower[1] < 0 {
		culprit = "mesh.lower"
	}
	r.check(culprit, err)
	return mesh
}

func (r *resolver) stretched(mesh decomp.Mesh) decomp.Mesh {
	for axis := range 3 {
		key := mapKey(axis)
		if !mesh.Active(axis) && r.doc.Overridden("mesh.cells") && !r.doc.Overridden(key) {
			r.doc.Set(key, nil) // the override has dropped the direction
		}
		if !r.has(key) {
			continue
		}
		if r.needCT5(key, "a stretched mesh"); mesh.Cells[axis] > mostStretchedCells {
			r.fail(key, "a stretched direction has at most %d cells", mostStretchedCells)
		}
		if position := r.readMap(key, mesh.Lower[axis], mesh.Upper[axis]); r.err == nil {
			var err error
			mesh, err = mesh.Stretched(axis, position)
			r.check(key, err)
		}
	}
	return mesh
}

// readMap returns the position along an axis as a function of s, up to scale.
func (r *resolver) readMap(key string, lower, upper float64) func(s float64) float64 {
	if strings.EqualFold(asText(r.doc.Get(key)), "log") {
		if r.doc.Set(key, "log"); lower <= 0 {
			r.fail(key, `a logarithmic direction must start above 0, not at %g: raise mesh.lower, or take a map such as "sinh(4*s)"`, lower)
		}
		return func(s float64) float64 { return math.Pow(upper/lower, s) }
	}
	scope := formula.NewScope()
	r.check(key, scope.DefineVariable("s"))
	r.defineParamsIn(scope)
	r.defineGas(scope)
	term := r.compileWith(scope.CompileState, key, r.doc.Get(key)).Term
	program, err := scope.Program(term)
	if r.check(key, err); r.err != nil {
		return nil
	}
	if len(program.Variables()) == 0 || slices.ContainsFunc([]formula.Input{formula.X, formula.Y, formula.Z, formula.T, formula.Cell}, program.Uses) {
		r.fail(key, `a map is "log", or a rising formula of s alone, such as "sinh(3*s)", where s runs from 0 to 1 along the direction`)
	}
	return func(s float64) float64 {
		var position [1]float64
		program.Run(formula.Inputs{}, position[:], s)
		return position[0]
	}
}

// refuseCartesianName keeps Bz on a spherical mesh from being taken for B3, which lies along phi.
func (r *resolver) refuseCartesianName(key string) {
	typed, geometry := r.doc.Typed(key), r.Problem.Mesh.Geometry
	if !strings.HasSuffix(key, "."+typed) && !place.NamesComponent(geometry, typed) {
		r.fail(key, "it was given as %s, but a %s mesh has no such component: 1, 2 and 3 lie along %s, %s and %s", typed, geometry,
			place.Coordinate(geometry, 0), place.Coordinate(geometry, 1), place.Coordinate(geometry, 2))
	}
}
