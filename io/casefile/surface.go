package casefile

import (
	"math"
	"sort"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/casefile/internal/document"
	"rmhd/solver"
)

// plane is where one coordinate has some value.
type plane struct {
	axis     int
	position float64
	// slack is the distance from a face within which it lies on that. It is the same on all levels.
	slack float64
}

func readPlane(f *formulas, mesh decomp.Mesh, key string) (p plane) {
	text := strings.Join(strings.Fields(document.Text(f.typed.Get(key))), " ")
	f.resolved[key] = text
	name, where, _ := strings.Cut(text, "=")
	if p.axis = place.Axis(mesh.Geometry, strings.TrimSpace(name)); p.axis < 0 || where == "" || strings.Contains(where, ":") {
		f.fail(key, `it is one coordinate and its value, as in "%s=0.5"`, place.Coordinate(mesh.Geometry, 0))
		return plane{}
	}
	box, err := place.Cut(mesh, []string{text}, func(text string) (float64, error) {
		p.position = f.evaluate(key, text)
		return p.position, nil
	})
	if f.check(key, err); !mesh.Active(p.axis) {
		f.fail(key, "the mesh has only one cell along %s", place.Coordinate(mesh.Geometry, p.axis))
	}
	p.slack = place.CellSlack * (mesh.Face(p.axis, box.Start[p.axis]+1) - mesh.Face(p.axis, box.Start[p.axis]))
	return p
}

// surface turns a density into one whose volume integral is its integral over a plane. That is
// linear between the integrals over the centres of two layers of cells, so a steady flux is exact.
type surface struct {
	axis   int
	layers [2]int
	// weights are each layer's share, times its area over its volume.
	weights [2]float64
	// isCone says that the cells' length across the plane grows as the radius.
	isCone bool
}

// on places the plane on the mesh of one level.
func (p plane) on(level solver.Problem) surface {
	mesh, cells := &level.Mesh, level.Mesh.Cells[p.axis]
	own := sort.Search(cells-1, func(i int) bool { return p.position < mesh.Face(p.axis, i+1)-p.slack })
	side := int(math.Copysign(1, p.position-mesh.Center(p.axis, own)))
	// The next brick may belong to another level. On the face between the two, each level then gives its half.
	crossesBrick := level.Refine.Levels > 0 && (own+side)/decomp.Brick != own/decomp.Brick
	isOnFace := p.position <= mesh.Face(p.axis, own)+p.slack
	if own+side < 0 || own+side == cells || crossesBrick && !isOnFace {
		side, crossesBrick = -side, false
	}
	share := 0.5
	if !crossesBrick {
		share = (p.position - mesh.Center(p.axis, own)) / (mesh.Center(p.axis, own+side) - mesh.Center(p.axis, own))
	}
	s := surface{axis: p.axis, layers: [2]int{own, own + side}, weights: [2]float64{1 - share, share}}
	s.isCone = mesh.Geometry == decomp.Spherical && p.axis == theta
	for k, layer := range s.layers {
		factors := level.Metric().Cell(p.axis, layer)
		s.weights[k] *= factors.H[(p.axis+1)%3] * factors.H[(p.axis+2)%3] / factors.Volume
	}
	return s
}

// weigh replaces the densities of a line. Off the surface they need not be finite.
func (s *surface) weigh(cells *solver.Cells, densities []float64) {
	for i, cell := 0, cells.First.Cell; i < len(cells.X); i, cell[0] = i+1, cell[0]+1 {
		switch cell[s.axis] {
		case s.layers[0]:
			densities[i] *= s.weights[0]
		case s.layers[1]:
			densities[i] *= s.weights[1]
		default:
			densities[i] = 0
		}
		if s.isCone {
			densities[i] /= cells.X[i]
		}
	}
}

// surfaceColumn is the surface of one of the results of a CellFunc.
type surfaceColumn struct {
	result int
	levels *byLevel[surface]
}

func withSurfaces(densities solver.CellFuncs, columns []surfaceColumn) solver.CellFuncs {
	return func() solver.CellFunc {
		evaluate := densities()
		return func(cells *solver.Cells, dst [][]float64) {
			evaluate(cells, dst)
			for _, c := range columns {
				s := c.levels[cells.First.Level]()
				s.weigh(cells, dst[c.result])
			}
		}
	}
}
