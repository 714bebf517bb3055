package scaling

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"rmhd/internal/run/preflight"
)

// report holds the measurements of a study, and the prediction made from them.
type report struct {
	Study
	points []point
	// base is the measured point with the fewest ranks, if there is one.
	base        point
	model       model
	predictions []prediction
}

func newReport(s Study, network Network) report {
	r := report{Study: s}
	for _, ranks := range s.Ranks {
		r.points = append(r.points, s.readPoint(ranks))
	}
	if first := slices.IndexFunc(r.points, point.measured); first >= 0 {
		r.base = r.points[first]
	}
	if r.canPredict() {
		r.model = newModel(r.base.median(), s.ghosts(), network)
		r.predictions = r.model.series(s, r.base.ranks)
	}
	return r
}

// canPredict is false if ranks that shared cores gave the only measure of the cost, and for a refined mesh, which has no blocks.
func (r report) canPredict() bool {
	return r.Levels == 0 && r.base.measured() && !r.base.oversubscribed() && r.base.median().Seconds.Compute.Mean > 0
}

// Report prints the table of a study, and writes its CSV files and plot. It
// reports what there is, and then returns an error if any run is failed or missing.
func (s Study) Report(w io.Writer, network Network) error {
	r := newReport(s, network)
	r.printMeasured(w)
	r.printPrediction(w)
	if err := r.writeFiles(w); err != nil {
		return err
	}
	var lacking []string
	for _, p := range r.points {
		if p.state != complete {
			lacking = append(lacking, fmt.Sprintf("%s (%s)", countRanks(p.ranks), p.state))
		}
	}
	if len(lacking) > 0 {
		return errors.New("the study is not complete: " + strings.Join(lacking, ", "))
	}
	return nil
}

func (r report) writeFiles(w io.Writer) error {
	fmt.Fprintln(w)
	for _, file := range []struct {
		name   string
		wanted bool
		write  func(path string) error
	}{
		{measuredFile, true, r.writeMeasured},
		{predictionFile, len(r.predictions) > 0, r.writePrediction},
		{plotFile, r.base.measured(), r.draw},
	} {
		if !file.wanted {
			continue
		}
		path := filepath.Join(r.Dir, file.name)
		if err := file.write(path); err != nil {
			return err
		}
		fmt.Fprintln(w, "Wrote", path)
	}
	return nil
}

func (r report) title() string {
	if r.Weak {
		return fmt.Sprintf("Weak scaling of %s, %s cells per rank", r.Name, preflight.Shape(r.Cells))
	}
	if r.Levels > 0 {
		return fmt.Sprintf("Strong scaling of %s, %s cells and %s", r.Name, preflight.Shape(r.Cells), preflight.Count(r.Levels, "level"))
	}
	return fmt.Sprintf("Strong scaling of %s, %s cells", r.Name, preflight.Shape(r.Cells))
}
