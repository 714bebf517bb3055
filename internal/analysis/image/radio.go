// Package image maps the synchrotron light of a snapshot, by sending rays through it.
package image

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/analysis/output"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/machine"
	"rmhd/physics/synchrotron"
)

// RadioMap is a request for the synchrotron light of one run.
type RadioMap struct {
	picture.Request
	// Theta and Phi are the polar angles of the observer, in degrees.
	Theta, Phi float64
	// Alpha is the spectral index.
	Alpha float64
	// Electrons is a field: their density in the fluid's frame.
	Electrons string
	// Beam is the full width at half maximum of a Gaussian beam, or 0.
	Beam float64
	// Pixels is their number along the longer side, or 0 to follow the mesh.
	Pixels int
	// Log draws the logarithm of the intensity.
	Log bool
}

// ParseView reads "THETA,PHI".
func ParseView(text string) (theta, phi float64, err error) {
	parts := strings.Split(text, ",")
	if len(parts) != 2 {
		return 0, 0, errors.New("write two angles in degrees, as in 20,0: from the z axis, and around it from the x axis")
	}
	if theta, err = reader.ParseNumber(parts[0]); err == nil {
		phi, err = reader.ParseNumber(parts[1])
	}
	return theta, phi, err
}

func (r RadioMap) validate() error {
	const steepest, mostPixels = 10, 4096
	switch {
	case !(r.Theta >= 0 && r.Theta <= 180):
		return fmt.Errorf("--view %g,%g: the first angle, from the z axis, must be from 0 to 180 degrees", r.Theta, r.Phi)
	case !(r.Alpha > -1.0/3 && r.Alpha <= steepest):
		return fmt.Errorf("--alpha %g: it must be above -1/3 and at most %d; "+
			"the intensity goes as frequency^-alpha, so a falling spectrum has a positive one", r.Alpha, steepest)
	case !(r.Beam >= 0):
		return fmt.Errorf("--beam %g: its width must be positive, or 0 for none", r.Beam)
	case r.Pixels < 0 || r.Pixels > mostPixels:
		return fmt.Errorf("--pixels %d: it must be from 1 to %d", r.Pixels, mostPixels)
	}
	return nil
}

// Save writes a picture, a FITS file or a table, and returns the path of its file if it has one.
func (r RadioMap) Save() (path string, err error) {
	format, err := output.Format(r.Out, ".fits", ".csv")
	if err = errors.Join(r.validate(), err); err != nil {
		return "", err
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
	s := shots[0]
	s.Progress = r.Progress
	m, err := r.observe(s)
	if err != nil {
		return "", err
	}
	switch format {
	case ".csv":
		return output.Write(r.Out, r.Stdout, func(w io.Writer) error { return writeStokesCSV(w, m) })
	case ".fits":
		return output.Write(r.Out, r.Stdout, func(w io.Writer) error { return r.writeFITS(w, m, s.Time) })
	}
	path = r.Path(sources, ".png", picture.Stem(files), fmt.Sprintf("image_%g_%g", r.Theta, r.Phi))
	caption := shots.Caption(r.Title)
	if s.IsUnfolded() {
		caption += ",  with its mirror image"
	}
	return path, r.figure(m, caption).Save(path)
}

// isVolume reports whether the shot fills space, as it is or turned about its axis.
func isVolume(s *picture.Shot) bool {
	if s.Mesh.Geometry == decomp.Cartesian {
		return len(s.Slice.Axes()) == 3
	}
	return len(s.Place()) == 0 && s.Slice.Box.Size[0] > 1
}

func (r RadioMap) observe(s *picture.Shot) (*sky, error) {
	if !isVolume(s) {
		return nil, fmt.Errorf("an image needs a volume to look through, and this is a %dD mesh or slice of %s: "+
			"it takes a 3D, cylindrical or spherical run",
			len(s.Slice.Axes()), s.Path)
	}
	if _, err := s.Fields(emitting()); err != nil {
		return nil, err
	}
	electrons, err := s.Field(strings.TrimSpace(r.Electrons))
	if err != nil {
		return nil, fmt.Errorf("--electrons: %w", err)
	}
	g, readingBytes, err := newGlow(s, synchrotron.NewObserver(r.Theta, r.Phi, r.Alpha), r.Electrons)
	if err != nil {
		return nil, err
	}
	if diagonal := g.bounds().across(); r.Beam > diagonal {
		return nil, fmt.Errorf("--beam %g: it is in the mesh's units of length, and the whole mesh is only %.4g across", r.Beam, diagonal)
	}
	need := skyBytes(r.Pixels) + g.bytes(reader.BandCells) + readingBytes
	if err := machine.NodeMemory().Require("the map", need); err != nil {
		return nil, err
	}
	m := newSky(g.observer, g.bounds(), g.widths(), beamReach*r.Beam, r.Pixels)
	if err := g.shine(m, reader.BandCells); err != nil {
		return nil, err
	}
	if finest, _ := place.Widths(s.Mesh, 0); s.IsRefined() && s.Mesh.Geometry == decomp.Cartesian && finest < m.finestRays() {
		r.Warn(fmt.Sprintf("the finest cells of %s are narrower than the rays are apart, so a small source may be missed: "+
			"zoom in with --slice, or give more --pixels", s.Path))
	}
	if r.Beam > 0 {
		m.blur(r.Beam)
	}
	const negligible = 1e-3 // a tracer may undershoot a little
	if g.fewest < -negligible*g.most {
		r.Warn(fmt.Sprintf("the electrons' density %s is negative in some cells, down to %.3g; they emit nothing", electrons.Name, g.fewest))
	}
	switch total := floats.Norm(m.planes[0], 1); {
	case total == 0:
		r.Warn("the image is dark: no cell has both electrons and a field across the line of sight")
	case math.IsNaN(total) || math.IsInf(total, 0):
		return nil, fmt.Errorf("the intensity overflows: scale down --electrons %s", electrons.Name)
	}
	return m, nil
}
