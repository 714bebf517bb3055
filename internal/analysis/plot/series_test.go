package analysis

import (
	"path/filepath"
	"strings"
	"testing"

	"rmhd/io/plot"
	"rmhd/io/snapshot"
)

func TestViewsOpenByFileAndBySeries(t *testing.T) {
	c := solid("boundary.x=periodic", "boundary.y=periodic")
	dir, header := t.TempDir(), snapshot.Header{Mesh: c.Problem.Mesh, Gamma: 1.5, Case: c.TOML(), Periodic: [3]bool{true, true}}
	header.Mesh.Cells[2], header.Mesh.Lower[2], header.Mesh.Upper[2] = 1, 3, 4
	folder := snapshot.Folder{Dir: dir, View: "mid"}
	for index := range 3 {
		header.Time = float64(index)
		check(t, folder.Write(index, header, snapshot.Contents{Fields: primitiveNames()}, func(_ string, dst []float64) error {
			for i := range dst {
				dst[i] = header.Time + float64(i)
			}
			return nil
		}))
	}
	second := Moment{Series: "mid", Index: new(1)}
	s := must(Open(dir, second, ignore))
	defer func() { check(t, s.Close()) }()
	if got := values(s, "rho + z + dz")[0]; got != 1+3.5+1 || must(Compare(s, open(t, folder.Path(2)), nil)).Fields[0].L1 != 1 {
		t.Errorf("the second view has rho + z + dz = %v, or is not 1 below the third", got)
	}
	for name, phrase := range map[string]string{"divb": "a slice or a coarse copy", "current1": "derivatives along z"} {
		_, err := s.field(name)
		expectError(t, err, phrase)
	}
	sc := &scene{Picture: Picture{Labels: []string{""}, Warn: ignore}}
	defer func() { check(t, sc.close()) }()
	if f := must(sc.figure([]string{s.Path})); f.Title != "t = 1,  z = 3.5" || f.Panels[0].(plot.Map).YLabel != "y" {
		t.Errorf("the map is called %q", f.Title)
	}
	p := Picture{Paths: []string{dir}, Moment: Moment{Series: "mid"}, Fields: []string{"p"}, DPI: 36, Warn: ignore}
	var table strings.Builder
	spectra := Spectra{Picture: p, Slope: "none", Stdout: &table}
	spectra.Out, p.Animate, p.FrameRate = "-", true, 5
	if must(spectra.Save()); must(p.Save()) != filepath.Join(dir, "mid_p.gif") || !strings.HasPrefix(table.String(), "k,power\n0,91.125") {
		t.Errorf("the film has another name, or the spectrum is %s", table.String())
	}
	for phrase, m := range map[string]Moment{"with --series: mid": {}, "are mid": {Series: "top"}, "from mid_00000.h5": {Series: "mid", Index: new(7)}} {
		_, err := Open(dir, m, ignore)
		expectError(t, err, phrase)
	}
}
