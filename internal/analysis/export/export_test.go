package export

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rmhd/internal/analysis/fixture"
)

func TestExportKeepsEveryBit(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Solid("initial.rho=(1 + x + 10*y + 100*z)/3"))
	var text strings.Builder
	fixture.Check(t, fixture.Must(NewTable(s, []string{"rho", "Bz"}, []string{"y=1.2"})).WriteCSV(&text))
	rows := fixture.Must(csv.NewReader(strings.NewReader(text.String())).ReadAll())
	if !slices.Equal(rows[0], []string{"x", "y", "z", "rho", "B3"}) || len(rows) != 1+4*5 || rows[2][0] != "0.75" {
		t.Fatalf("got %v", rows)
	}
	for _, row := range rows[1:] {
		var v [4]float64
		for i := range v {
			v[i] = fixture.Must(strconv.ParseFloat(row[i], 64))
		}
		if v[1] != 1.25 || v[3] != (1+v[0]+10*v[1]+100*v[2])/3 {
			t.Errorf("row %v", row)
		}
	}
}

func TestTablesTakeTrueCoordinates(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Ball("mesh.lower=[0.1,0]", "mesh.upper=[10,\"pi\"]",
		"mesh.cells=[40,9]", "mesh.map.x=log", "boundary.x=outflow"))
	var text strings.Builder
	fixture.Check(t, fixture.Must(NewTable(s, []string{"r*sin(theta)"}, []string{"r=1:", "theta=pi/2"})).WriteCSV(&text))
	header, c := fixture.ReadColumns(text.String())
	if header != "x,y,r*sin(theta)" || len(c[0]) != 20 {
		t.Fatalf("%d rows of %s", len(c[0]), header)
	}
	for i, r := range c[0] {
		if want := math.Pow(10, (float64(i)+0.5)/20); !fixture.Near(r, want, 1e-13) || !fixture.Near(c[2][i], want, 1e-13) {
			t.Errorf("row %d has r = %v and %v, want %v", i, r, c[2][i], want)
		}
	}
}
