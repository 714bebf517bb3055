package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rmhd/internal/text/spelling"
	"rmhd/io/plot"
)

// Picture is a request for a figure of one or more runs.
type Picture struct {
	// Paths are the folders of runs, snapshots, or history files.
	Paths []string
	// Labels name the runs; by default their paths do.
	Labels []string
	// Fields each get a panel; by default they are chosen to suit the data.
	Fields []string
	Cuts   []string
	Moment Moment

	History, Schlieren, NoExact bool
	// Lines is "B" for field lines over each map, or "v" for streamlines.
	Lines string
	// Mirror adds the run's mirror images: in its "axis", its "equator", "all" or "none".
	Mirror string
	// Fit is the span of time in which a growth rate is fitted to each curve of a history.
	Fit *plot.Range
	// Animate asks for a GIF of all snapshots, FrameRate of them a second.
	Animate   bool
	FrameRate float64

	Title  string
	Colors string
	Range  plot.Range
	DPI    int
	// Out is the file to write; by default it is named after what it shows.
	Out  string
	Warn Warn
	// Report receives the growth rates, a line for each.
	Report func(line string)
}

// Save draws the picture, and returns the path of its file.
func (p Picture) Save() (string, error) {
	p.Animate = p.Animate || strings.EqualFold(filepath.Ext(p.Out), ".gif")
	sources, err := p.open()
	if err != nil {
		return "", err
	}
	p.History = p.History || p.Fit != nil || slices.ContainsFunc(sources, (*source).hasOnlyHistory)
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

// open finds the runs, and gives each a label.
func (p *Picture) open() ([]*source, error) {
	if len(p.Labels) > 0 && len(p.Labels) != len(p.Paths) {
		return nil, fmt.Errorf("%d labels for %d runs: give --label once for each run", len(p.Labels), len(p.Paths))
	}
	sources := make([]*source, len(p.Paths))
	for i, path := range p.Paths {
		var err error
		if sources[i], err = newSource(path, p.Moment.Series); err != nil {
			return nil, err
		}
	}
	lettering := append([]string{p.Title}, p.Labels...)
	if len(p.Labels) == 0 {
		if p.Labels = shortNames(p.Paths); len(p.Paths) > 1 {
			lettering = append(lettering, p.Labels...)
		}
	}
	for _, text := range lettering {
		if missing := plot.MissingCharacters(text); missing != "" {
			p.Warn(fmt.Sprintf("the font lacks %q, so %q is drawn with a box for each", missing, text))
		}
	}
	return sources, nil
}

func (p Picture) validate() error {
	switch {
	case p.History && (p.Animate || p.Schlieren || p.Lines != "" || p.Mirror != "" || len(p.Cuts) > 0 || p.Moment != Moment{}):
		return errors.New("a history has curves against time: --gif, --schlieren, --lines, --mirror, --slice, --series, --index and --time need snapshots")
	case !p.Animate:
		return nil
	case p.Moment.isChosen():
		return errors.New("an animation shows every snapshot, so it takes no --index or --time")
	case p.Out != "" && !strings.EqualFold(filepath.Ext(p.Out), ".gif"):
		return fmt.Errorf("%s: the name of an animation must end in .gif", p.Out)
	case !(p.FrameRate >= 0.1 && p.FrameRate <= 50):
		return fmt.Errorf("--fps %g: it must be from 0.1 to 50", p.FrameRate)
	}
	return nil
}

func (p Picture) saveStill(sources []*source) (path string, err error) {
	files, err := p.pick(sources)
	if err != nil {
		return "", err
	}
	sc := &scene{Picture: p}
	defer func() { err = errors.Join(err, sc.close()) }()
	figure, err := sc.figure(files)
	if err != nil {
		return "", err
	}
	path = p.path(sources, ".png", stem(files), sc.subject())
	return path, figure.Save(path)
}

// pick returns the snapshot of each run at the picture's moment.
func (p Picture) pick(sources []*source) (files []string, err error) {
	files = make([]string, len(sources))
	for i, s := range sources {
		if files[i], err = s.pick(p.Moment, p.Warn); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// snapshots finds the runs, and the snapshot of each.
func (p *Picture) snapshots() (sources []*source, files []string, err error) {
	if sources, err = p.open(); err == nil {
		files, err = p.pick(sources)
	}
	return sources, files, err
}

// stem is the name of a lone snapshot, without its extension.
func stem(files []string) string {
	if len(files) > 1 {
		return ""
	}
	return strings.TrimSuffix(filepath.Base(files[0]), filepath.Ext(files[0]))
}

// saveAnimation has a frame for each snapshot of the first run, with the nearest one of each other run.
func (p Picture) saveAnimation(sources []*source) (path string, err error) {
	for _, s := range sources {
		if !s.isFolder {
			return "", fmt.Errorf("%s is one snapshot: an animation needs the folder of a run", s.path)
		}
		if _, err := s.pick(Moment{}, p.Warn); err != nil {
			return "", err
		}
	}
	lead := sources[0]
	if err := lead.readTimes(); err != nil {
		return "", err
	}
	if len(lead.files) < 3 && lead.series == "" {
		p.Warn(fmt.Sprintf("%s has only %d snapshots; a run with output.every set writes more", lead.path, len(lead.files)))
	}
	sc := &scene{Picture: p}
	defer func() { err = errors.Join(err, sc.close()) }()
	frame := func(index int) (plot.Figure, error) {
		files := []string{lead.files[index]}
		for _, s := range sources[1:] {
			file, err := s.nearest(lead.times[index], func(string) {}) // its panel gives its time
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
	path = p.path(sources, ".gif", p.Moment.Series, sc.subject())
	return path, plot.SaveGIF(path, len(lead.files), time.Duration(float64(time.Second)/p.FrameRate), frame)
}

// path puts the picture of one run in its folder, and that of several in the current one.
func (p Picture) path(sources []*source, extension string, words ...string) string {
	folder := sources[0].folder()
	if len(sources) > 1 {
		folder, words = ".", append([]string{"runs"}, words...)
	}
	name := strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), "_")
	return cmp.Or(p.Out, filepath.Join(folder, strings.NewReplacer("/", "", "=", "", " ", "", ":", "to").Replace(name)+extension))
}

// shortNames leaves out the folders, and the file name, that all paths share.
func shortNames(paths []string) []string {
	parts := make([][]string, len(paths))
	for i, path := range paths {
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		parts[i] = strings.Split(path, string(filepath.Separator))
	}
	trim := func(split func([]string) (end string, rest []string)) bool {
		shared, _ := split(parts[0])
		if slices.ContainsFunc(parts, func(p []string) bool { end, rest := split(p); return end != shared || len(rest) == 0 }) {
			return false
		}
		for i := range parts {
			_, parts[i] = split(parts[i])
		}
		return true
	}
	front := func(p []string) (string, []string) { return p[0], p[1:] }
	back := func(p []string) (string, []string) { return p[len(p)-1], p[:len(p)-1] }
	for trimmed := true; trimmed; {
		trimmed = trim(front) || trim(back)
	}
	names := make([]string, len(paths))
	for i := range names {
		names[i] = filepath.Join(parts[i]...)
	}
	return names
}
