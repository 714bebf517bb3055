package image

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/analysis/output"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/fits"
	"rmhd/io/plot"
)

func writeStokesCSV(w io.Writer, m *sky) error {
	var x, y []float64
	for n := range m.planes[0] {
		x, y = append(x, m.center(0, n%m.pixels[0])), append(y, m.center(1, n/m.pixels[0]))
	}
	return output.WriteColumns(w, []string{"x", "y", "I", "Q", "U"}, append([][]float64{x, y}, m.planes[:]...))
}

func (r RadioMap) writeFITS(w io.Writer, m *sky, time float64) error {
	var cards []fits.Card
	add := func(key string, value any, comment string) {
		cards = append(cards, fits.Card{Key: key, Value: value, Comment: comment})
	}
	for i, axis := range []struct {
		name, comment string
		first, step   float64
	}{
		{"XOFFSET", "to the right, in the mesh's units of length", m.center(0, 0), m.pitch},
		{"YOFFSET", "upwards, in the mesh's units of length", m.center(1, 0), m.pitch},
		{"STOKES", "I, Q, U, V", 1, 1},
	} {
		add(fmt.Sprint("CTYPE", i+1), axis.name, axis.comment)
		add(fmt.Sprint("CRPIX", i+1), 1.0, "")
		add(fmt.Sprint("CRVAL", i+1), axis.first, "")
		add(fmt.Sprint("CDELT", i+1), axis.step, "")
	}
	// Without these, ehtim takes the first pixel's place for the source's, and refuses a negative one.
	add("OBSRA", 0.0, "[deg] the map has no place on the sky")
	add("OBSDEC", 0.0, "[deg]")
	add("ORIGIN", "rmhd", "")
	add("POLCCONV", "IAU", "angles run anticlockwise from Y")
	add("SIMTIME", time, "time of the snapshot")
	add("THETA", r.Theta, "[deg] observer's angle from the z axis")
	add("PHI", r.Phi, "[deg] and around it, from the x axis")
	add("ALPHA", r.Alpha, "intensity goes as frequency^-ALPHA")
	add("BEAMFWHM", r.Beam, "in the units of X and Y; 0 is no beam")
	add("COMMENT", nil, "Optically thin synchrotron light, in arbitrary units.")
	add("COMMENT", nil, "Light-travel time is left out.")
	add("COMMENT", nil, "Density of electrons: "+r.Electrons)
	// This light has no circular polarisation, but readers expect its plane.
	planes := append(m.planes[:], make([]float64, len(m.planes[0])))
	return fits.Write(w, []int{m.pixels[0], m.pixels[1], len(planes)}, slices.Concat(planes...), cards)
}

// radioDepth is how many decades of intensity a logarithmic picture shows.
const radioDepth = 3

func (r RadioMap) figure(m *sky, caption string) plot.Figure {
	panel := plot.Map{XLabel: "x on the sky", YLabel: "y on the sky", Label: "intensity", Colors: r.Colors, Range: r.Range}
	panel.Grid = plot.Grid{Cells: m.pixels, Lower: m.lower, Values: m.planes[0]}
	for axis, n := range m.pixels {
		panel.Grid.Upper[axis] = m.lower[axis] + float64(n)*m.pitch
	}
	peak := floats.Max(m.planes[0])
	faintest := peak / 50
	if r.Log {
		panel.Label, panel.Depth, faintest = reader.LogLabel(panel.Label), radioDepth, peak*math.Pow10(-radioDepth)
		panel.Grid.Values = make([]float64, len(m.planes[0]))
		for i, intensity := range m.planes[0] {
			panel.Grid.Values[i] = math.Log10(intensity)
		}
	} else if panel.Range == (plot.Range{}) {
		panel.Range = plot.Range{Min: 0, Max: math.NaN()}
	}
	var most float64
	if panel.Strokes, most = polarisationTicks(m, faintest); len(panel.Strokes) > 0 {
		panel.Title = fmt.Sprintf("ticks: electric vector, up to %.2g%% polarised", 100*most)
	}
	if r.Beam > 0 {
		panel.Strokes = append(panel.Strokes, circle(m.lower[0]+r.Beam, m.lower[1]+r.Beam, r.Beam/2))
	}
	facts := []string{caption, picture.Equation("θ", r.Theta) + "°", picture.Equation("φ", r.Phi) + "°", picture.Equation("α", r.Alpha)}
	if caption == "" {
		facts = facts[1:]
	}
	return plot.Figure{Title: strings.Join(facts, ",  "), DPI: r.DPI, Panels: []plot.Panel{panel}}
}

// polarisationTicks lie along the electric vector, on a lattice of pixels
// brighter than faintest. Their length is in proportion to the polarised share,
// of which it returns the largest.
func polarisationTicks(m *sky, faintest float64) (ticks [][][2]float64, most float64) {
	const across, fill = 30, 0.85
	stride := max(int(math.Sqrt(float64(len(m.planes[0])))/across), 1)
	type tick struct{ x, y, share, angle float64 }
	var found []tick
	first := func(axis int) int { return (m.pixels[axis]%stride + stride) / 2 }
	for j := first(1); j+stride/2 < m.pixels[1]; j += stride {
		for i := first(0); i+stride/2 < m.pixels[0]; i += stride {
			n := j*m.pixels[0] + i
			intensity, q, u := m.planes[0][n], m.planes[1][n], m.planes[2][n]
			if share := math.Hypot(q, u) / intensity; intensity > faintest && share > 1e-6 {
				found, most = append(found, tick{m.center(0, i), m.center(1, j), share, math.Atan2(u, q) / 2}), max(most, share)
			}
		}
	}
	for _, s := range found {
		sin, cos := math.Sincos(s.angle)
		half := fill * float64(stride) * m.pitch / 2 * s.share / most
		ticks = append(ticks, [][2]float64{{s.x + half*sin, s.y - half*cos}, {s.x - half*sin, s.y + half*cos}})
	}
	return ticks, most
}

func circle(x, y, radius float64) (points [][2]float64) {
	const corners = 48
	for i := range corners + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		points = append(points, [2]float64{x + radius*cos, y + radius*sin})
	}
	return points
}
