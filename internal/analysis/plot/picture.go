// Package plot draws maps, profiles, histories and animations of runs.
package plot

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rmhd/internal/analysis/output"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/progress"
	"rmhd/internal/text/spelling"
	"rmhd/io/plot"
)

// Picture is a request for a figure of one or more runs, in which each field gets a panel.
type Picture struct {
	picture.Request
	History, Schlieren, NoExact bool
	// Outline shows the levels of a refined run.
	Outline bool
	// Lines is "B" for field lines over each map, or "v" for streamlines.
	Lines string
	// Fit is the span of time in which a growth rate is fitted to each curve of a history.
	Fit *plot.Range
	// Animate asks for a GIF of all snapshots, FrameRate of them a second.
	Animate   bool
	FrameRate float64
}

// Save draws the picture, and returns the path of its file.
func (p Picture) Save() (string, error) {
	p.Animate = p.Animate || strings.EqualFold(filepath.Ext(p.Out), ".gif")
	if err := output.Check(p.Out); err != nil {
		return "", err
	}
	sources, err := p.Sources()
	if err != nil {
		return "", err
	}
	p.History = p.History || p.Fit != nil || slices.ContainsFunc(sources, hasOnlyHistory)
	if vector, ok := spelling.Match(p.Lines, []string{"B", "v"}); ok {
		p.Lines = vector
	} else if p.Lines != "" {
		return "", fmt.Errorf("--lines %s: choose B for field lines, or v for streamlines", p.Lines)
	}
	if err := p.validate(); err != nil {
		return "", err
	}
	switch {
	case p.History:
		return p.saveHistory(sources)
	case p.Animate:
		return p.saveAnimation(sources)
	}
	return p.saveStill(sources)
}

func (p Picture) validate() error {
	switch {
	case p.History && (p.Animate || p.Schlieren || p.Outline || p.Lines+p.Mirror != "" || len(p.Cuts) > 0 || p.Moment != reader.Moment{}):
		return errors.New("a history has curves against time: " +
			"--gif, --schlieren, --lines, --outline, --mirror, --slice, --series, --level, --index and --time need snapshots")
	case !p.Animate:
		return nil
	case p.Moment.IsChosen():
		return errors.New("an animation shows every snapshot, so it takes no --index or --time")
	case p.Out != "" && !strings.EqualFold(filepath.Ext(p.Out), ".gif"):
		return fmt.Errorf("%s: the name of an animation must end in .gif", p.Out)
	case !(p.FrameRate >= 0.1 && p.FrameRate <= 50):
		return fmt.Errorf("--fps %g: it must be from 0.1 to 50", p.FrameRate)
	}
	return nil
}

func (p Picture) saveStill(sources []*reader.Source) (path string, err error) {
	files, err := p.Pick(sources)
	if err != nil {
		return "", err
	}
	sc := &scene{Picture: p}
	defer func() { err = errors.Join(err, sc.shots.Close()) }()
	figure, err := sc.figure(files)
	if err != nil {
		return "", err
	}
	path = p.Path(sources, ".png", picture.Stem(files), sc.subject())
	return path, figure.Save(path)
}

// saveAnimation has a frame for each snapshot of the first run, with the nearest one of each other run.
func (p Picture) saveAnimation(sources []*reader.Source) (path string, err error) {
	for _, s := range sources {
		if !s.IsFolder {
			return "", fmt.Errorf("%s is one snapshot: an animation needs the folder of a run", s.Path)
		}
		if _, err := s.Pick(reader.Moment{}, p.Warn); err != nil {
			return "", err
		}
	}
	lead := sources[0]
	if err := lead.ReadTimes(); err != nil {
		return "", err
	}
	if len(lead.Files) < 3 && p.Moment.Series == "" {
		p.Warn(fmt.Sprintf("%s has only %d snapshots; a run with output.every set writes more", lead.Path, len(lead.Files)))
	}
	sc := &scene{Picture: p}
	defer func() { err = errors.Join(err, sc.shots.Close()) }()
	// A first round through the frames finds their ranges, and a second draws them.
	const firstRound = 0.2
	rounds, calls := [2]progress.Meter{p.Progress.Part(0, firstRound), p.Progress.Part(firstRound, 1)}, -1
	frame := func(index int) (plot.Figure, error) {
		rounds[min(max(calls, 0)/len(lead.Files), 1)].Tell(float64(index) / float64(len(lead.Files)))
		calls++
		files := []string{lead.Files[index]}
		for _, s := range sources[1:] {
			file, err := s.Nearest(lead.Times[index], func(string) {}) // its panel gives its time
			if err != nil {
				return plot.Figure{}, err
			}
			files = append(files, file)
		}
		return sc.figure(files)
	}
	if _, err := frame(0); err != nil { // settles the default fields, which name the file
		return "", err
	}
	path = p.Path(sources, ".gif", p.Moment.Series, sc.subject())
	return path, plot.SaveGIF(path, len(lead.Files), time.Duration(float64(time.Second)/p.FrameRate), frame)
}
