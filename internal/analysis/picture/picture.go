// Package picture holds what the commands that draw share: the choice of runs and cells, captions, and the names of files.
package picture

import (
	"fmt"
	"io"

	"rmhd/decomp/place"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/progress"
	"rmhd/io/plot"
)

// Request says which runs to show, and how.
type Request struct {
	// Paths are the folders of runs, snapshots, or history files.
	Paths []string
	// Labels name the runs; by default their paths do.
	Labels []string
	// Fields are by default chosen to suit the data.
	Fields []string
	Cuts   []string
	Moment reader.Moment
	// Mirror adds the run's mirror images: in its "axis", its "equator", "all" or "none".
	Mirror string

	Title  string
	Colors string
	Range  plot.Range
	DPI    int
	// Out is the file to write; by default it is named after what it shows.
	Out string
	// Stdout receives growth rates, and the table if Out is "-".
	Stdout   io.Writer
	Warn     reader.Warn
	Progress progress.Meter
}

// ParseRange reads "LOW:HIGH". An end that is left out is NaN.
func ParseRange(text string) (r plot.Range, err error) {
	r.Min, r.Max, err = place.ParseRange(text, reader.ParseNumber)
	return r, err
}

// Sources finds the runs, and gives each a label.
func (r *Request) Sources() ([]*reader.Source, error) {
	if len(r.Labels) > 0 && len(r.Labels) != len(r.Paths) {
		return nil, fmt.Errorf("%d labels for %d runs: give --label once for each run", len(r.Labels), len(r.Paths))
	}
	sources := make([]*reader.Source, len(r.Paths))
	for i, path := range r.Paths {
		var err error
		if sources[i], err = reader.NewSource(path, r.Moment.Series); err != nil {
			return nil, err
		}
	}
	lettering := append([]string{r.Title}, r.Labels...)
	if len(r.Labels) == 0 {
		if r.Labels = shortNames(r.Paths); len(r.Paths) > 1 {
			lettering = append(lettering, r.Labels...)
		}
	}
	for _, text := range lettering {
		if missing := plot.MissingCharacters(text); missing != "" {
			r.Warn(fmt.Sprintf("the font lacks %q, so %q is drawn with a box for each", missing, text))
		}
	}
	return sources, nil
}

// Pick returns the snapshot of each run at the picture's moment.
func (r Request) Pick(sources []*reader.Source) (files []string, err error) {
	files = make([]string, len(sources))
	for i, s := range sources {
		if files[i], err = s.Pick(r.Moment, r.Warn); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// Snapshots finds the runs, and the snapshot of each.
func (r *Request) Snapshots() (sources []*reader.Source, files []string, err error) {
	if sources, err = r.Sources(); err == nil {
		files, err = r.Pick(sources)
	}
	return sources, files, err
}
