package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/plot"
)

// logDepth is how many decades get colours, of a quantity that can vanish or diverge.
const logDepth = 6

func (sc *scene) colorMap(s *picture.Shot, f reader.Field) (plot.Map, error) {
	axes := s.Slice.Axes()
	m := plot.Map{
		XLabel: reader.CoordinateLabel(s.Mesh, axes[0]), YLabel: reader.CoordinateLabel(s.Mesh, axes[1]), Label: f.Label,
		Colors: sc.Colors, Range: sc.Range, Schlieren: sc.Schlieren,
	}
	if s.Mesh.Geometry == decomp.Spherical {
		m.XLabel, m.YLabel = "r sin θ", "r cos θ"
	}
	if len(sc.shots) > 1 {
		m.Title = s.Label
	}
	if f.Signed && !sc.Schlieren {
		m.Colors = cmp.Or(m.Colors, "diverging")
	}
	if f.Log && f.Vanishes {
		m.Depth = logDepth
	} else if f.Log && f.Diverges {
		m.Height = logDepth
	}
	if sc.Outline {
		m.Outlines = outlines(s)
	}
	levels, err := s.OnLevels(f)
	if err != nil {
		return m, err
	}
	m.Grid = sc.finestGrid(s, levels, func(row []float64) {
		if slices.ContainsFunc(row, math.IsNaN) {
			sc.Warn(fmt.Sprintf("%s is not a number in some cells of %s; they are green", f.Name, s.Path))
		}
	})
	if m.RoundOff, err = s.RoundOff(f); err == nil && sc.Lines != "" {
		m.Lines, err = inPlane(s, sc.Lines)
	}
	return m, err
}

// inPlane returns the components of v or B that lie in the plane of the shot.
func inPlane(s *picture.Shot, vector string) (*plot.Vectors, error) {
	s = atResolutionOfLines(s)
	axes, names := s.Slice.Axes(), reader.Components(vector)
	fields, err := s.Fields([]string{names[axes[0]], names[axes[1]]})
	if err != nil {
		return nil, fmt.Errorf("--lines %s: %w", vector, err)
	}
	noise, err := s.RoundOff(fields[0])
	if err != nil {
		return nil, err
	}
	vanishes, rows := true, 0
	watch := func(row []float64) {
		vanishes = vanishes && !slices.ContainsFunc(row, func(v float64) bool { return math.Abs(v) > noise })
		if rows++; vanishes && rows == 2*s.Slice.Box.Size[axes[1]] {
			s.Warn(fmt.Sprintf("%s has no lines of %s: %s and %s are zero in this plane", s.Path, vector, fields[0].Name, fields[1].Name))
		}
	}
	return &plot.Vectors{
		X: planeGrid(s, s.Slice, fields[0].Read, watch), Y: planeGrid(s, s.Slice, fields[1].Read, watch), RoundOff: noise,
		Solenoidal: vector == "B" && !s.RunMesh().Active(3-axes[0]-axes[1]), Axisymmetric: s.Mesh.Geometry != decomp.Cartesian,
	}, nil
}

// frameOf returns a box in the plane of a shot as it is drawn, without its faces and values.
func frameOf(s *picture.Shot, v reader.Slice) plot.Grid {
	g := plot.Grid{Polar: s.Mesh.Geometry == decomp.Spherical, Mirror: s.HasAxisImage}
	for i, axis := range s.Slice.Axes() {
		g.Cells[i] = v.Box.Size[axis]
		g.Lower[i], g.Upper[i] = v.Edges(axis)
	}
	return g
}

// planeGrid adds those, and shows each row to watch.
func planeGrid(s *picture.Shot, v reader.Slice, read reader.Values, watch func(row []float64)) plot.Grid {
	g := frameOf(s, v)
	for i, axis := range s.Slice.Axes() {
		for k := 0; k <= g.Cells[i] && v.Mesh.Stretch[axis].IsSet(); k++ {
			g.Faces[i] = append(g.Faces[i], v.Mesh.Face(axis, v.Box.Start[axis]+k))
		}
	}
	next := read.Stream(v.Box)
	g.ReadRow = func(_ int, dst []float64) error {
		if err := next(dst); err != nil {
			return err
		}
		watch(dst)
		return nil
	}
	return g
}
