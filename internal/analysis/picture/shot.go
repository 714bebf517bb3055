package picture

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/analysis/reader"
)

// Shot is what a figure shows of one snapshot.
type Shot struct {
	*reader.Snapshot
	Label string
	Slice reader.Slice
	// HasAxisImage adds the half-plane on the other side of the axis to a map.
	HasAxisImage bool
}

// Shots holds one for each run. They stay open while a figure is drawn, since maps are read only then.
type Shots []*Shot

// Open takes a file of each run, and keeps the cells that the cuts leave.
func (r Request) Open(files []string) (shots Shots, err error) {
	snapshots := make([]*reader.Snapshot, len(files))
	for i, path := range files {
		if snapshots[i], err = reader.OpenFile(path, r.Warn); err != nil {
			return nil, errors.Join(err, shots.Close())
		}
		shots = append(shots, &Shot{Snapshot: snapshots[i], Label: r.Labels[i]})
	}
	err = reader.ChooseLevel(r.Moment.Level, snapshots...)
	for i := 0; i < len(shots) && err == nil; i++ {
		err = shots[i].frame(r.Mirror, r.Cuts)
	}
	if err != nil {
		return nil, errors.Join(err, shots.Close())
	}
	return shots, nil
}

func (s *Shot) frame(mirror string, cuts []string) error {
	wanted, err := reader.ParseMirrors(mirror)
	if err == nil {
		err = s.Unfold(wanted)
	}
	if err != nil {
		return err
	}
	if s.Slice, err = reader.NewSlice(s.Mesh, cuts); err != nil {
		return fmt.Errorf("%s: %w", s.Path, err)
	}
	s.HasAxisImage = wanted.Axis && s.Mesh.Geometry != decomp.Cartesian && len(s.Slice.Axes()) == 2
	return nil
}

// Close closes the snapshots.
func (shots Shots) Close() (err error) {
	for _, s := range shots {
		err = errors.Join(err, s.Close())
	}
	return err
}

// Caption joins a title to the time and the place that all shots share. It adds the rest to their labels.
func (shots Shots) Caption(title string, remarks ...string) string {
	facts := make([][]string, len(shots))
	for i, s := range shots {
		if !s.Plain {
			facts[i] = []string{Equation("t", s.Time)}
		}
		facts[i] = append(facts[i], s.Place()...)
		if s.IsOneLevel() {
			facts[i] = append(facts[i], fmt.Sprint("level ", s.Mesh.Level))
		}
	}
	shared := func(fact string) bool {
		return !slices.ContainsFunc(facts, func(own []string) bool { return !slices.Contains(own, fact) })
	}
	for i, s := range shots {
		own := slices.DeleteFunc(slices.Clone(facts[i]), shared)
		s.Label = strings.Join(append([]string{s.Label}, own...), ", ")
	}
	common := slices.DeleteFunc(slices.Clone(facts[0]), func(fact string) bool { return !shared(fact) })
	if title != "" {
		common = append([]string{title}, common...)
	}
	return strings.Join(append(common, remarks...), ",  ")
}

// Place says where a plane or a line lies, as in "z = 0.25".
func (s *Shot) Place() (parts []string) {
	run := s.RunMesh()
	for axis, n := range s.Slice.Box.Size {
		if n == 1 && run.Active(axis) {
			parts = append(parts, Equation(reader.CoordinateLabel(s.Mesh, axis), s.Mesh.Center(axis, s.Slice.Box.Start[axis])))
		}
	}
	return parts
}

// Equation typesets "name = value".
func Equation(name string, value float64) string {
	return name + " = " + strings.ReplaceAll(fmt.Sprintf("%.5g", value), "-", "−")
}
