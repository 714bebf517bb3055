package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/io/plot"
)

// scene holds the snapshots of one figure open, since maps are read as they are drawn.
type scene struct {
	Picture
	shots []shot
	// isAfforded says that a figure has been found to fit. Later frames reuse its memory.
	isAfforded bool
}

// shot is what a figure shows of one snapshot.
type shot struct {
	*Snapshot
	label  string
	view   view
	fields []field
	// hasAxisImage adds the half-plane on the other side of the axis to a map.
	hasAxisImage bool
}

// logDepth is how many decades get colours, of a quantity that can vanish or diverge.
const logDepth = 6

func (sc *scene) close() (err error) {
	for _, s := range sc.shots {
		err = errors.Join(err, s.Close())
	}
	sc.shots = nil
	return err
}

// figure shows one snapshot of each run. It can be drawn until the next call.
func (sc *scene) figure(files []string) (plot.Figure, error) {
	if err := sc.close(); err != nil {
		return plot.Figure{}, err
	}
	for i, path := range files {
		s, err := sc.open(path, sc.Labels[i])
		if err != nil {
			return plot.Figure{}, err
		}
		if err := sc.aim(s); err != nil {
			return plot.Figure{}, err
		}
	}
	if err := sc.requireMemory(); err != nil {
		return plot.Figure{}, err
	}
	figure := plot.Figure{Title: sc.caption(), DPI: sc.DPI}
	if sc.isLine() {
		var err error
		figure.Panels, err = sc.profiles()
		return figure, err
	}
	for i := range sc.Fields {
		for _, s := range sc.shots {
			m, err := sc.colorMap(s, s.fields[i])
			if err != nil {
				return plot.Figure{}, err
			}
			figure.Panels = append(figure.Panels, m)
		}
	}
	if len(sc.shots) > 1 && len(sc.Fields) > 1 {
		figure.Columns = len(sc.shots)
	}
	return figure, nil
}

func (sc *scene) isLine() bool { return len(sc.shots[0].view.axes()) == 1 }

// open adds a shot of the cells that the cuts leave.
func (sc *scene) open(path, label string) (*shot, error) {
	file, err := openFile(path, sc.Warn)
	if err != nil {
		return nil, err
	}
	sc.shots = append(sc.shots, shot{Snapshot: file, label: label})
	s := &sc.shots[len(sc.shots)-1]
	wanted, err := parseMirrors(sc.Mirror)
	if err == nil {
		err = s.unfold(wanted)
	}
	if err != nil {
		return nil, err
	}
	if s.view, err = newView(s.Mesh, sc.Cuts); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Path, err)
	}
	s.hasAxisImage = wanted.axis && s.Mesh.Geometry != decomp.Cartesian && len(s.view.axes()) == 2
	return s, nil
}

// aim narrows a shot to a plane or a line, and chooses its fields.
func (sc *scene) aim(s *shot) (err error) {
	if len(s.view.axes()) == 3 {
		s.view.keepMiddle(2)
	}
	switch dimensions, first := len(s.view.axes()), sc.shots[0]; {
	case dimensions == 0:
		return fmt.Errorf("the slice leaves one cell of %s: rmhd export prints its values", s.Path)
	case dimensions != len(first.view.axes()):
		return fmt.Errorf("of %s and %s, one gives a line and the other a plane: --slice can cut both to a line", first.Path, s.Path)
	case dimensions == 1 && sc.Schlieren:
		return fmt.Errorf("a schlieren image needs a plane, and this is a line of %s", s.Path)
	case dimensions == 1 && sc.Lines != "":
		return fmt.Errorf("--lines needs a plane, and this is a line of %s", s.Path)
	case sc.Mirror != "" && !strings.EqualFold(sc.Mirror, "none") && !s.isMirrored():
		return fmt.Errorf("--mirror finds no symmetry to draw for %s: it takes the axis in a map of a cylindrical or spherical mesh, "+
			"a boundary equator, or a reflecting side at 0 or at theta = pi/2", s.Path)
	}
	if len(sc.Fields) == 0 {
		sc.Fields = s.defaultFields()
	}
	s.fields, err = s.Snapshot.fields(sc.Fields)
	return err
}

func (s shot) isMirrored() bool { return s.hasAxisImage || len(s.folds) > 0 }

func (s shot) defaultFields() []string {
	if len(s.view.axes()) > 1 {
		if s.Has("rho") {
			return []string{"log_rho"}
		}
		return s.Fields()[:1]
	}
	offered := s.offered()
	usual := slices.DeleteFunc([]string{"rho", "p", "lorentz", "v1", "v2", "v3", "B1", "B2", "B3"},
		func(name string) bool { return !slices.Contains(offered, name) })
	if len(usual) == 0 {
		return s.Fields()
	}
	if run, err := s.runCase(); err == nil {
		for _, tracer := range run.Problem.Tracers {
			if s.Has(tracer.Name) {
				usual = append(usual, tracer.Name)
			}
		}
	}
	return usual
}

// caption returns the time and the place that all shots share, and adds the rest to their labels.
func (sc *scene) caption() string {
	facts := make([][]string, len(sc.shots))
	for i, s := range sc.shots {
		if !s.Plain {
			facts[i] = []string{equation("t", s.Time)}
		}
		facts[i] = append(facts[i], s.place()...)
	}
	shared := func(fact string) bool {
		return !slices.ContainsFunc(facts, func(own []string) bool { return !slices.Contains(own, fact) })
	}
	for i := range sc.shots {
		own := slices.DeleteFunc(slices.Clone(facts[i]), shared)
		sc.shots[i].label = strings.Join(append([]string{sc.shots[i].label}, own...), ", ")
	}
	common := slices.DeleteFunc(slices.Clone(facts[0]), func(fact string) bool { return !shared(fact) })
	if sc.Lines != "" {
		common = append(common, "lines of "+sc.Lines)
	}
	if sc.Title != "" {
		common = append([]string{sc.Title}, common...)
	}
	return strings.Join(common, ",  ")
}

// subject says what the figure shows, for the name of its file.
func (sc *scene) subject() string {
	const mostNamed = 4
	words := []string{"fields"}
	if fields := sc.shots[0].fields; len(fields) <= mostNamed {
		words = nil
		for _, f := range fields {
			words = append(words, fileWord(f.name))
		}
	}
	if sc.Schlieren {
		words = append(words, "schlieren")
	}
	if sc.Lines != "" {
		words = append(words, "lines", sc.Lines)
	}
	if sc.shots[0].isMirrored() {
		words = append(words, "mirror")
	}
	return strings.Join(append(words, sc.Cuts...), "_")
}

func (sc *scene) colorMap(s shot, f field) (plot.Map, error) {
	axes := s.view.axes()
	m := plot.Map{
		XLabel: coordinateLabel(s.Mesh, axes[0]), YLabel: coordinateLabel(s.Mesh, axes[1]), Label: f.label,
		Colors: sc.Colors, Range: sc.Range, Schlieren: sc.Schlieren,
	}
	if s.Mesh.Geometry == decomp.Spherical {
		m.XLabel, m.YLabel = "r sin θ", "r cos θ"
	}
	if len(sc.shots) > 1 {
		m.Title = s.label
	}
	if f.signed && !sc.Schlieren {
		m.Colors = cmp.Or(m.Colors, "diverging")
	}
	if f.log && f.vanishes {
		m.Depth = logDepth
	} else if f.log && f.diverges {
		m.Height = logDepth
	}
	m.Grid = s.grid(f.read, func(row []float64) {
		if slices.ContainsFunc(row, math.IsNaN) {
			sc.Warn(fmt.Sprintf("%s is not a number in some cells of %s; they are green", f.name, s.Path))
		}
	})
	var err error
	if m.RoundOff, err = s.roundOff(f); err == nil && sc.Lines != "" {
		m.Lines, err = s.inPlane(sc.Lines)
	}
	return m, err
}

// inPlane returns the components of v or B that lie in the plane of the shot.
func (s shot) inPlane(vector string) (*plot.Vectors, error) {
	axes, names := s.view.axes(), components(vector)
	fields, err := s.Snapshot.fields([]string{names[axes[0]], names[axes[1]]})
	if err != nil {
		return nil, fmt.Errorf("--lines %s: %w", vector, err)
	}
	noise, err := s.roundOff(fields[0])
	if err != nil {
		return nil, err
	}
	vanishes, rows := true, 0
	watch := func(row []float64) {
		vanishes = vanishes && !slices.ContainsFunc(row, func(v float64) bool { return math.Abs(v) > noise })
		if rows++; vanishes && rows == 2*s.view.box.Size[axes[1]] {
			s.warn(fmt.Sprintf("%s has no lines of %s: %s and %s are zero in this plane", s.Path, vector, fields[0].name, fields[1].name))
		}
	}
	return &plot.Vectors{
		X: s.grid(fields[0].read, watch), Y: s.grid(fields[1].read, watch), RoundOff: noise,
		Solenoidal: vector == "B" && !s.runMesh().Active(3-axes[0]-axes[1]), Axisymmetric: s.Mesh.Geometry != decomp.Cartesian,
	}, nil
}

// grid reads the plane of the view as it is drawn, and shows each row to watch.
func (s shot) grid(read reader, watch func(row []float64)) plot.Grid {
	v, g := s.view, plot.Grid{Polar: s.Mesh.Geometry == decomp.Spherical, Mirror: s.hasAxisImage}
	for i, axis := range v.axes() {
		g.Cells[i] = v.box.Size[axis]
		g.Lower[i], g.Upper[i] = v.edges(axis)
		for k := 0; k <= g.Cells[i] && v.mesh.Stretch[axis].IsSet(); k++ {
			g.Faces[i] = append(g.Faces[i], v.mesh.Face(axis, v.box.Start[axis]+k))
		}
	}
	next := read.stream(v.box)
	g.ReadRow = func(_ int, dst []float64) error {
		if err := next(dst); err != nil {
			return err
		}
		watch(dst)
		return nil
	}
	return g
}
