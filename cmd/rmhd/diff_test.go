package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/platform/exit"
	"rmhd/io/snapshot"
)

// densityRun returns a folder with one snapshot of the densities on [0, 1].
func densityRun(t *testing.T, rho ...float64) string {
	t.Helper()
	mesh, err := decomp.NewMesh([]int{len(rho)}, []float64{0}, []float64{1})
	if err != nil {
		t.Fatal(err)
	}
	folder := snapshot.Folder{Dir: t.TempDir()}
	err = folder.Write(0, snapshot.Header{Mesh: mesh, Gamma: 1.5}, snapshot.Contents{Fields: []string{"rho"}}, func(_ string, dst []float64) error {
		copy(dst, rho)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return folder.Dir
}

func TestStatusAndOutputOfDiffExportAndPlot(t *testing.T) {
	a, b := densityRun(t, 1, 2, 3, 4), densityRun(t, 1, 2, 3, 5)
	stored, text := filepath.Join(a, snapshot.Name(0)), filepath.Join(a, "notes.h5")
	if err := os.WriteFile(text, []byte("not HDF5"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args   []string
		status int
		phrase string
	}{
		{[]string{"export", a, "--out", stored}, 2, "name of an HDF5 file"},
		{[]string{"diff", a, stored}, 0, "same"},
		{[]string{"diff", a, b}, 1, "rho    2.500000e-01  5.000000e-01  1.000000e+00  x=0.875"},
		{[]string{"diff", a, b, "--tolerance", "0.3"}, 1, "different: max is above 0.3 in rho"},
		{[]string{"diff", a, b, "--tolerance", "0.3", "--norm", "l1"}, 0, "same"},
		{[]string{"diff", a, b, "--tolerance", "0.3", "--relative"}, 0, "2.000000e-01"},
		{[]string{"diff", a, b, "--tolerance", "nan"}, 2, "zero or more"},
		{[]string{"diff", a, b, "--norm", "l3"}, 2, "choose from"},
		{[]string{"diff", a, densityRun(t, 1, 2, 3)}, 2, "not nested"},
		{[]string{"diff", a, text}, 2, "notes.h5"},
		{[]string{"export", a, "--slice", "x=0.5:"}, 0, "x,rho\n0.625,3\n0.875,4\n"},
		{[]string{"export", a, "--slice", "x=0.5:", "-f", "max(rho,3.5),2*rho"}, 0, "x,\"max(rho,3.5)\",2*rho\n0.625,3.5,6\n0.875,4,8\n"},
		{[]string{"export", a, "--field", "0,5*rho"}, 2, "decimal comma"},
		{[]string{"diff", a, a, "--field", "min(rho,x)"}, 0, "min(rho,x)"},
		{[]string{"export", a, "--field", "p"}, 2, "does not hold p"},
		{[]string{"plot", a, "--dpi", "36"}, 0, "wrote " + filepath.Join(a, "snap_00000_rho.png")},
		{[]string{"plot", a, "--fit", "3"}, 2, "--fit 3"},
		{[]string{"plot", a, "--mirror", "axis"}, 2, "write --mirror=axis"},
		{[]string{"spectrum", a, "--field", "rho"}, 2, "not periodic along x"},
		{[]string{"image", a, "--view", "20"}, 2, "two angles"},
		{[]string{"image", a, "--view", "20,0"}, 2, "needs a volume"},
		{[]string{"plot", a, "--range", "1,2"}, 2, "LOW:HIGH"},
		{[]string{"plot", a, "--out", filepath.Join(a, "absent", "a.svg")}, 2, "absent"},
	} {
		var output strings.Builder
		root := newRootCommand()
		root.SetArgs(c.args)
		root.SetOut(&output)
		root.SetErr(&output)
		err := root.Execute()
		if err != nil {
			output.WriteString(err.Error())
		}
		if exit.Status(err) != c.status || !strings.Contains(output.String(), c.phrase) {
			t.Errorf("%v gives status %d and %q, want %d and %q", c.args, exit.Status(err), output.String(), c.status, c.phrase)
		}
	}
}
