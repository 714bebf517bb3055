package plot

import (
	"fmt"
	"slices"
	"strings"

	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/machine"
	"rmhd/io/plot"
)

// scene draws the figures of one Picture: a still, or the frames of an animation.
type scene struct {
	Picture
	shots picture.Shots
	// fields holds those of each shot.
	fields [][]reader.Field
	// isAfforded says that a figure has been found to fit. Later frames reuse its memory.
	isAfforded bool
}

// figure shows one snapshot of each run. It can be drawn until the next call.
func (sc *scene) figure(files []string) (figure plot.Figure, err error) {
	if err := sc.load(files); err != nil {
		return figure, err
	}
	var remarks []string
	if sc.Lines != "" {
		remarks = []string{"lines of " + sc.Lines}
	}
	figure = plot.Figure{Title: sc.shots.Caption(sc.Title, remarks...), DPI: sc.DPI}
	if len(sc.shots[0].Slice.Axes()) == 1 {
		figure.Panels, err = sc.profiles()
		return figure, err
	}
	for i := range sc.Fields {
		for run, s := range sc.shots {
			m, err := sc.colorMap(s, sc.fields[run][i])
			if err != nil {
				return figure, err
			}
			figure.Panels = append(figure.Panels, m)
		}
	}
	if len(sc.shots) > 1 && len(sc.Fields) > 1 {
		figure.Columns = len(sc.shots)
	}
	return figure, nil
}

// load replaces the shots, and refuses fields that cannot be computed in the memory that there is.
func (sc *scene) load(files []string) (err error) {
	err, sc.shots, sc.fields = sc.shots.Close(), nil, nil
	if err == nil {
		sc.shots, err = sc.Open(files)
	}
	if err != nil {
		return err
	}
	var bytes int64
	for _, s := range sc.shots {
		if err := sc.aim(s); err != nil {
			return err
		}
		if len(sc.Fields) == 0 {
			sc.Fields = defaultFields(s)
		}
		if sc.Outline && len(s.Slice.Axes()) == 1 {
			sc.Fields = reader.WithLevel(sc.Fields)
		}
		fields, err := s.Fields(sc.Fields)
		if err != nil {
			return err
		}
		sc.fields, bytes = append(sc.fields, fields), bytes+s.ReadingBytes(fields...)
	}
	if sc.Outline && !slices.ContainsFunc(sc.shots, func(s *picture.Shot) bool { return s.IsRefined() || s.IsOneLevel() }) {
		sc.Warn("--outline has no levels to draw where a snapshot is not of a refined run") // a restart may have begun to refine it
	}
	if sc.isAfforded {
		return nil
	}
	sc.isAfforded = true
	return machine.NodeMemory().Require("drawing these fields", bytes)
}

// aim narrows a shot to a plane or a line.
func (sc *scene) aim(s *picture.Shot) error {
	if len(s.Slice.Axes()) == 3 {
		s.Slice.KeepMiddle(2)
	}
	switch dimensions, first := len(s.Slice.Axes()), sc.shots[0]; {
	case dimensions == 0:
		return fmt.Errorf("the slice leaves one cell of %s: rmhd export prints its values", s.Path)
	case dimensions != len(first.Slice.Axes()):
		return fmt.Errorf("of %s and %s, one gives a line and the other a plane: --slice can cut both to a line", first.Path, s.Path)
	case dimensions == 1 && sc.Schlieren:
		return fmt.Errorf("a schlieren image needs a plane, and this is a line of %s", s.Path)
	case dimensions == 1 && sc.Lines != "":
		return fmt.Errorf("--lines needs a plane, and this is a line of %s", s.Path)
	case sc.Mirror != "" && !strings.EqualFold(sc.Mirror, "none") && !isMirrored(s):
		return fmt.Errorf("--mirror finds no symmetry to draw for %s: it takes the axis in a map of a cylindrical or spherical mesh, "+
			"a boundary equator, or a reflecting side at 0 or at theta = pi/2", s.Path)
	}
	return nil
}

func isMirrored(s *picture.Shot) bool { return s.HasAxisImage || s.IsUnfolded() }

func defaultFields(s *picture.Shot) []string {
	if len(s.Slice.Axes()) > 1 {
		if s.Has("rho") {
			return []string{"log_rho"}
		}
		return s.Stored()[:1]
	}
	offered := s.Offered()
	usual := slices.DeleteFunc([]string{"rho", "p", "lorentz", "v1", "v2", "v3", "B1", "B2", "B3"},
		func(name string) bool { return !slices.Contains(offered, name) })
	if len(usual) == 0 {
		return s.Stored()
	}
	if run, err := s.RunCase(); err == nil {
		for _, tracer := range run.Problem.Tracers {
			if s.Has(tracer.Name) {
				usual = append(usual, tracer.Name)
			}
		}
	}
	return usual
}

// subject says what the figure shows, for the name of its file.
func (sc *scene) subject() string {
	const mostNamed = 4
	words := []string{"fields"}
	if fields := sc.fields[0]; len(fields) <= mostNamed {
		words = nil
		for _, f := range fields {
			words = append(words, picture.FileWord(f.Name))
		}
	}
	if sc.Schlieren {
		words = append(words, "schlieren")
	}
	if sc.Lines != "" {
		words = append(words, "lines", sc.Lines)
	}
	if sc.Outline {
		words = append(words, "outline")
	}
	if isMirrored(sc.shots[0]) {
		words = append(words, "mirror")
	}
	return strings.Join(append(words, sc.Cuts...), "_")
}
