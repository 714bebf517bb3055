package analysis

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/analysis/spectrum"
	"rmhd/internal/platform/machine"
	"rmhd/internal/text/spelling"
	"rmhd/io/plot"
)

// Spectra is a request for the power spectra of a Picture's fields, among which v and B count.
type Spectra struct {
	Picture
	// Slope is a formula for the exponent of the reference line, or "none".
	Slope string
	// Compensate divides the power by k to that exponent.
	Compensate bool
	// Stdout receives the table if Out is "-".
	Stdout io.Writer
}

// Save writes a table or a picture, and returns the path of its file if it has one.
func (r Spectra) Save() (path string, err error) {
	slope, err := r.exponent()
	if err != nil {
		return "", err
	}
	format, err := outputFormat(r.Out, ".csv")
	if err != nil {
		return "", err
	}
	if format == ".csv" && len(r.Paths) > 1 {
		return "", errors.New("a table holds the spectra of one run: name one, or draw a picture")
	}
	if len(r.Fields) == 0 {
		r.Fields = []string{"v"}
	}
	sources, files, err := r.snapshots()
	if err != nil {
		return "", err
	}
	sc := &scene{Picture: r.Picture}
	defer func() { err = errors.Join(err, sc.close()) }()
	var spectra []namedSpectrum
	memory := machine.NodeMemory() // once, since later transforms reuse the room of the first
	for i, file := range files {
		s, err := sc.open(file, r.Labels[i])
		if err != nil {
			return "", err
		}
		for _, name := range r.Fields {
			power, err := s.spectrum(strings.TrimSpace(name), memory)
			if err != nil {
				return "", err
			}
			spectra = append(spectra, power)
		}
	}
	if format == ".csv" {
		return writeOutput(r.Out, r.Stdout, func(w io.Writer) error { return r.writeCSV(w, spectra, slope) })
	}
	words := []string{stem(files), "spectrum"}
	for _, power := range spectra[:len(r.Fields)] {
		words = append(words, fileWord(power.name))
	}
	path = r.path(sources, ".png", append(words, r.Cuts...)...)
	figure := plot.Figure{Title: sc.caption(), DPI: r.DPI} // the caption completes the labels
	figure.Panels = []plot.Panel{r.graph(spectra, sc.shots, slope)}
	return path, figure.Save(path)
}

// exponent returns NaN for no slope.
func (r Spectra) exponent() (float64, error) {
	if strings.EqualFold(r.Slope, "none") {
		if r.Compensate {
			return 0, errors.New("--compensate divides by k to the power of --slope, so that cannot be none")
		}
		return math.NaN(), nil
	}
	const steepest = 20
	slope, ok := constant(r.Slope)
	if !ok || !(math.Abs(slope) <= steepest) {
		return 0, fmt.Errorf("--slope %s: write a number between -%d and %[2]d, as in -5/3 or -1.5, or none", r.Slope, steepest)
	}
	return slope, nil
}

type namedSpectrum struct {
	*spectrum.Spectrum
	name, label string
}

func (s *shot) spectrum(name string, memory machine.Memory) (result namedSpectrum, err error) {
	if err := s.checkPeriodic(); err != nil {
		return result, err
	}
	names := []string{name}
	vector, isVector := spelling.Match(name, []string{"v", "B"})
	if isVector = isVector && !s.Has(name); isVector {
		names = components(vector)
	}
	fields, err := s.Snapshot.fields(names)
	if err != nil {
		return result, err
	}
	if result.name, result.label = fields[0].name, fields[0].label; isVector {
		result.name, result.label = vector, vector
	}
	bytes := transformBytes(memory)
	if err := memory.Require("the spectrum", spectrum.Bytes(s.view.box.Size, bytes)+s.readingBytes(fields...)); err != nil {
		return result, err
	}
	var sides [3]float64
	for axis := range sides {
		sides[axis] = s.Mesh.Upper[axis] - s.Mesh.Lower[axis]
	}
	if result.Spectrum, err = spectrum.New(s.view.box.Size, sides); err != nil {
		return result, fmt.Errorf("%s: %w", s.Path, err)
	}
	for _, f := range fields {
		if err := result.Add(func() func([]float64) error { return s.finite(f).stream(s.view.box) }, bytes); err != nil {
			return result, err
		}
	}
	return result, nil
}

// transformBytes is how much of a transform is held at a time.
func transformBytes(memory machine.Memory) int {
	const least, nodeShare, processShare = 256 << 20, 8, 4
	bytes := max(least, memory.Bytes/nodeShare)
	if memory.Process.Bytes > 0 {
		bytes = min(bytes, memory.Process.Bytes/processShare)
	}
	return int(bytes)
}

func (s *shot) checkPeriodic() error {
	if len(s.view.axes()) == 0 {
		return fmt.Errorf("the slice leaves one cell of %s, which has no spectrum", s.Path)
	}
	if s.Mesh.Geometry != decomp.Cartesian {
		return fmt.Errorf("a spectrum needs a uniform Cartesian mesh, and that of %s is %s", s.Path, s.Mesh.Geometry)
	}
	for _, axis := range s.view.axes() {
		switch name := decomp.AxisName(axis); {
		case s.Mesh.Stretch[axis].IsSet():
			return fmt.Errorf("a spectrum needs a uniform mesh, and that of %s is stretched along %s; --slice %[2]s=POSITION leaves that axis out", s.Path, name)
		case s.view.box.Size[axis] < s.Mesh.Cells[axis]:
			return fmt.Errorf("a spectrum needs the whole period along %s: --slice may give a position, but no range", name)
		case s.Plain:
			s.warn(s.Path + " does not say whether it is periodic, and is taken to be")
		case !s.Periodic[axis]:
			advice := ""
			if slices.ContainsFunc(s.view.axes(), func(other int) bool { return s.Periodic[other] }) {
				advice = fmt.Sprintf("; --slice %s=POSITION leaves that axis out", name)
			}
			return fmt.Errorf("a spectrum needs a periodic mesh, and %s is not periodic along %s%s", s.Path, name, advice)
		}
	}
	return nil
}

func compensated(power []float64, slope float64) []float64 {
	result := make([]float64, len(power))
	for k := 1; k < len(power); k++ {
		result[k] = power[k] * math.Pow(float64(k), -slope)
	}
	return result
}

func wholeNumbers(count int) []float64 {
	k := make([]float64, count)
	for i := range k {
		k[i] = float64(i)
	}
	return k
}

func (r Spectra) writeCSV(w io.Writer, spectra []namedSpectrum, slope float64) error {
	header, columns := []string{"k"}, [][]float64{wholeNumbers(len(spectra[0].Power))}
	for _, s := range spectra {
		suffix := ""
		if len(spectra) > 1 {
			suffix = "_" + s.name
		}
		header, columns = append(header, "power"+suffix), append(columns, s.Power)
		if r.Compensate {
			header, columns = append(header, "compensated"+suffix), append(columns, compensated(s.Power, slope))
		}
	}
	return writeColumns(w, header, columns)
}

// graph takes the spectra of each shot in turn.
func (r Spectra) graph(spectra []namedSpectrum, shots []shot, slope float64) plot.Graph {
	graph := plot.Graph{X: plot.Axis{Label: "wavenumber k", Log: true}, Y: plot.Axis{Label: "power", Log: true, Range: r.Range}}
	for i, s := range spectra {
		power, label := s.Power, s.label
		if r.Compensate {
			power = compensated(power, slope)
		}
		if len(shots) > 1 {
			label += ", " + shots[i/len(r.Fields)].label
		}
		// Shell 0 has no place on the axis, and those in the corners are mostly empty.
		curve := plot.Curve{Label: label, X: wholeNumbers(s.Nyquist + 1)[1:], Y: power[1 : s.Nyquist+1]}
		if !slices.ContainsFunc(curve.Y, func(v float64) bool { return v > 0 }) {
			r.Warn(s.name + " is uniform, so it has no power to draw")
		}
		graph.Curves = append(graph.Curves, curve)
	}
	if math.IsNaN(slope) {
		return graph
	}
	label := powerOfK(strings.TrimSpace(r.Slope))
	if r.Compensate {
		graph.Y.Label, slope = "power / "+label, 0
	}
	graph.Curves = append(graph.Curves, referenceLine(graph.Curves, slope, label))
	return graph
}

// powerOfK raises an exponent such as -5/3 or -1.5.
func powerOfK(exponent string) string {
	const plain, raised = "0123456789-/.", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᐟ˙"
	if strings.Trim(exponent, plain) != "" {
		return "k^(" + exponent + ")"
	}
	return "k" + strings.Map(func(r rune) rune { return []rune(raised)[strings.IndexRune(plain, r)] }, exponent)
}

// referenceLine lies just above the curves, short of the largest scales and of the dissipation.
func referenceLine(curves []plot.Curve, slope float64, label string) plot.Curve {
	const first, clearance = 2, 2
	last, height := 2.0*first, 0.0
	for _, curve := range curves {
		last = max(last, float64(len(curve.X))/2)
	}
	for _, curve := range curves {
		for i, k := range curve.X {
			if k >= first && k <= last {
				height = max(height, clearance*curve.Y[i]*math.Pow(k, -slope))
			}
		}
	}
	return plot.Curve{Label: label, Style: plot.Guide, X: []float64{first, last}, Y: []float64{height * math.Pow(first, slope), height * math.Pow(last, slope)}}
}
