// Package spectrum sums the Fourier power of periodic fields in shells of wavenumber, and draws or tabulates it.
package spectrum

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/analysis/output"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/machine"
	"rmhd/internal/text/spelling"
	"rmhd/io/plot"
)

// Spectra is a request for the power spectra of some fields, among which v and B count.
type Spectra struct {
	picture.Request
	// Slope is a formula for the exponent of the reference line, or "none".
	Slope string
	// Compensate divides the power by k to that exponent.
	Compensate bool
}

// Save writes a table or a picture, and returns the path of its file if it has one.
func (r Spectra) Save() (path string, err error) {
	slope, err := r.exponent()
	if err != nil {
		return "", err
	}
	format, err := output.Format(r.Out, ".csv")
	if err != nil {
		return "", err
	}
	if format == ".csv" && len(r.Paths) > 1 {
		return "", errors.New("a table holds the spectra of one run: name one, or draw a picture")
	}
	if len(r.Fields) == 0 {
		r.Fields = []string{"v"}
	}
	sources, files, err := r.Snapshots()
	if err != nil {
		return "", err
	}
	shots, err := r.Open(files)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, shots.Close()) }()
	var spectra []namedSpectrum
	memory := machine.NodeMemory() // once, since later transforms reuse the room of the first
	for _, s := range shots {
		keepWholeLevel(s)
		for _, name := range r.Fields {
			s.Progress = r.Progress.Nth(len(spectra), len(shots)*len(r.Fields))
			power, err := spectrumOf(s, strings.TrimSpace(name), memory)
			if err != nil {
				return "", err
			}
			spectra = append(spectra, power)
		}
	}
	if format == ".csv" {
		return output.Write(r.Out, r.Stdout, func(w io.Writer) error { return r.writeCSV(w, spectra, slope) })
	}
	words := []string{picture.Stem(files), "spectrum"}
	for _, power := range spectra[:len(r.Fields)] {
		words = append(words, picture.FileWord(power.name))
	}
	path = r.Path(sources, ".png", append(words, r.Cuts...)...)
	figure := plot.Figure{Title: shots.Caption(r.Title), DPI: r.DPI} // the caption completes the labels
	figure.Panels = []plot.Panel{r.graph(spectra, shots, slope)}
	return path, figure.Save(path)
}

// keepWholeLevel puts a refined shot on the finest level that has all of it.
func keepWholeLevel(s *picture.Shot) {
	if !s.IsRefined() {
		return
	}
	whole, finest := s.Mesh.Level, 0
	for _, piece := range s.Uncovered(s.Slice) {
		whole, finest = min(whole, piece.Mesh.Level), max(finest, piece.Mesh.Level)
	}
	if whole < finest {
		s.Warn(fmt.Sprintf("the spectrum of %s is that of level %d, the finest that has cells everywhere; --level %d takes in the finer ones",
			s.Path, whole, finest))
	}
	s.Snapshot = s.AtLevel(whole)
	s.Slice = s.Slice.On(s.Mesh)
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
	slope, ok := reader.Constant(r.Slope)
	if !ok || !(math.Abs(slope) <= steepest) {
		return 0, fmt.Errorf("--slope %s: write a number between -%d and %[2]d, as in -5/3 or -1.5, or none", r.Slope, steepest)
	}
	return slope, nil
}

type namedSpectrum struct {
	*shells
	name, label string
}

func spectrumOf(s *picture.Shot, name string, memory machine.Memory) (result namedSpectrum, err error) {
	if err := checkPeriodic(s); err != nil {
		return result, err
	}
	names := []string{name}
	vector, isVector := spelling.Match(name, []string{"v", "B"})
	if isVector = isVector && !s.Has(name); isVector {
		names = reader.Components(vector)
	}
	fields, err := s.Fields(names)
	if err != nil {
		return result, err
	}
	if result.name, result.label = fields[0].Name, fields[0].Label; isVector {
		result.name, result.label = vector, vector
	}
	bytes := transformBytes(memory)
	if err := memory.Require("the spectrum", workBytes(s.Slice.Box.Size, bytes)+s.ReadingBytes(fields...)); err != nil {
		return result, err
	}
	var sides [3]float64
	for axis := range sides {
		sides[axis] = s.Mesh.Upper[axis] - s.Mesh.Lower[axis]
	}
	if result.shells, err = newShells(s.Slice.Box.Size, sides); err != nil {
		return result, fmt.Errorf("%s: %w", s.Path, err)
	}
	for i, f := range fields {
		read := s.Finite(f).Metered(s.Progress.Nth(i, len(fields)), s.Slice.Box.CellCount())
		if err := result.add(func() func([]float64) error { return read.Stream(s.Slice.Box) }, bytes); err != nil {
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

func checkPeriodic(s *picture.Shot) error {
	if len(s.Slice.Axes()) == 0 {
		return fmt.Errorf("the slice leaves one cell of %s, which has no spectrum", s.Path)
	}
	if s.Mesh.Geometry != decomp.Cartesian {
		return fmt.Errorf("a spectrum needs a uniform Cartesian mesh, and that of %s is %s", s.Path, s.Mesh.Geometry)
	}
	for _, axis := range s.Slice.Axes() {
		switch name := decomp.AxisName(axis); {
		case s.Mesh.Stretch[axis].IsSet():
			return fmt.Errorf("a spectrum needs a uniform mesh, and that of %s is stretched along %s; --slice %[2]s=POSITION leaves that axis out",
				s.Path, name)
		case s.Slice.Box.Size[axis] < s.Mesh.Cells[axis]:
			return fmt.Errorf("a spectrum needs the whole period along %s: --slice may give a position, but no range", name)
		case s.Plain:
			s.Warn(s.Path + " does not say whether it is periodic, and is taken to be")
		case !s.Periodic[axis]:
			advice := ""
			if slices.ContainsFunc(s.Slice.Axes(), func(other int) bool { return s.Periodic[other] }) {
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
	header, columns := []string{"k"}, [][]float64{wholeNumbers(len(spectra[0].power))}
	for _, s := range spectra {
		suffix := ""
		if len(spectra) > 1 {
			suffix = "_" + s.name
		}
		header, columns = append(header, "power"+suffix), append(columns, s.power)
		if r.Compensate {
			header, columns = append(header, "compensated"+suffix), append(columns, compensated(s.power, slope))
		}
	}
	return output.WriteColumns(w, header, columns)
}
