package plot

import (
	"image/gif"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/analysis/fixture"
	"rmhd/io/plot"
)

func TestMapsOfLevels(t *testing.T) {
	c := fixture.Solid("mesh.cells=[16,16,8]", "mesh.upper=[2,2,1]", "initial.rho=1 + x + 10*y")
	// An L, and one granule in its corner.
	dir := fixture.RefinedRun(t, c, func(middle decomp.Site, _ float64) bool {
		return middle.Level == 0 && min(middle.X, middle.Y) < 1 || middle.Level == 1 && middle.X == 0.75 && middle.Y == 0.75
	}, 0)
	m := figureOf(t, Picture{Request: request{Fields: []string{"rho"}}, Outline: true}, dir).Panels[0].(plot.Map)
	areas := map[float64]float64{}
	for part := range m.Grid.Parts {
		width, row := (part.Upper[0]-part.Lower[0])/float64(part.Cells[0]), make([]float64, part.Cells[0])
		areas[width] += width * width * float64(part.Cells[0]*part.Cells[1])
		for j := range part.Cells[1] {
			if fixture.Check(t, part.ReadRow(j, row)); row[1] != 1+part.Lower[0]+1.5*width+10*(part.Lower[1]+(float64(j)+0.5)*width) {
				t.Fatalf("row %d of %+v is %v", j, part, row)
			}
		}
	}
	if want := map[float64]float64{1.0 / 8: 1, 1.0 / 16: 2.75, 1.0 / 32: 0.25}; !maps.Equal(areas, want) {
		t.Errorf("the cells of each width cover %v", areas)
	}
	want := [][]plot.Edge{{{{1, 1}, {2, 1}}, {{1, 1}, {1, 2}}}, {{{0.5, 0.5}, {0.5, 1}}, {{1, 0.5}, {1, 1}}, {{0.5, 0.5}, {1, 0.5}}, {{0.5, 1}, {1, 1}}}}
	if !slices.EqualFunc(m.Outlines, want, slices.Equal) {
		t.Errorf("the outlines are %v", m.Outlines)
	}

	line := figureOf(t, Picture{Request: request{Fields: []string{"rho"}, Cuts: []string{"y=0.6", "z"}}, Outline: true}, dir)
	levels := line.Panels[1].(plot.Graph).Curves[0]
	if !slices.IsSorted(levels.X) || !slices.Equal(levels.Y, slices.Concat(slices.Repeat([]float64{1}, 8), slices.Repeat([]float64{2}, 16), slices.Repeat([]float64{1}, 16))) {
		t.Errorf("a line has the levels %v at %v", levels.Y, levels.X)
	}
}

func TestAFilmOfTwelveMovingLevels(t *testing.T) {
	dir := fixture.RefinedRun(t, fixture.Case("mesh.cells=[32,48]", "initial.B1=y", "initial.B2=1"), func(middle decomp.Site, side float64) bool {
		return fixture.Around(int(6*middle.T), 0.4*middle.T, 1.1)(middle, side)
	}, 0.5, 1, 2)
	p := Picture{Request: request{Paths: []string{dir}, DPI: 36, Warn: func(message string) { t.Error("warning:", message) }}}
	p.Animate, p.FrameRate, p.Outline, p.Schlieren = true, 8, true, true
	file := fixture.Must(os.Open(fixture.Must(p.Save())))
	if film := fixture.Must(gif.DecodeAll(file)); len(film.Image) != 3 || filepath.Base(file.Name()) != "log_rho_schlieren_outline.gif" {
		t.Errorf("%s has %d frames", file.Name(), len(film.Image))
	}
	fixture.Check(t, file.Close())
	warning := ""
	p.Paths, p.Animate, p.Warn = []string{fixture.Run(t, fixture.Case(), 0)}, false, func(message string) { warning = message }
	if fixture.Must(p.Save()); !strings.Contains(warning, "--outline has no levels") {
		t.Errorf("a uniform run gets the warning %q", warning)
	}
}
