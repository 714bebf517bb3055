package e2e

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"rmhd/internal/testing/testbin"
)

// curvedField is a smooth field with no divergence, on a mesh whose second level touches the axis.
type curvedField struct {
	mesh, level2, field string
	// errors has formulas for those of B, and curlErrors for those of its curl.
	errors, curlErrors string
	// inside is a slice away from the open sides, and inflow makes one of them an inflow.
	inside, inflow string
}

func (c curvedField) start(t *testing.T, initial, overrides string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "case.toml")
	check(t, os.WriteFile(path, fmt.Appendf(nil, `%s
[physics]
gamma = "4/3"
[initial]
%s
[refine]
levels = 2
tolerance = 100
at_least = "%s ? 2 : 0"
[time]
end = 1
max_steps = 0
`, c.mesh, initial, c.level2), 0o666))
	return finish(t, alone, path+" --threads 1 "+overrides)
}

// largestOf returns the largest size of some formulas in the cells that export lists.
func largestOf(t *testing.T, dir, formulas string, flags ...string) (largest float64) {
	t.Helper()
	r := testbin.Run(t, alone, append([]string{"export", dir, "--field", "rho," + formulas}, flags...)...)
	r.Expect(t, 0)
	for _, row := range strings.Fields(r.Stdout)[1:] {
		for _, value := range strings.Split(row, ",")[3:][:strings.Count(formulas, ",")+1] {
			largest = max(largest, math.Abs(must(strconv.ParseFloat(value, 64))))
		}
	}
	return largest
}

func TestTheFieldOfARefinedCurvedMeshInFilesAndSeeds(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]curvedField{
		"sphere": {
			"[mesh]\ngeometry = 'spherical'\ncells = [64,64]\nlower = [1,0]\nupper = [4,'pi']\nmap.x = 'log'\n" +
				"[boundary]\nx = 'outflow'\ny = 'axis'",
			"r > 1.8 && r < 2.6 && theta < 1 || r < 1.1 && theta > 3",
			"B1 = '2*cos(theta)*sin(r)/r^2'\nB2 = '-sin(theta)*cos(r)/r'\nB3 = 'r*sin(theta)'",
			"B1-2*cos(theta)*sin(r)/r^2,B2+sin(theta)*cos(r)/r",
			"current1-2*cos(theta),current2+2*sin(theta),current3-sin(theta)*sin(r)*(1/r+2/r^3)",
			"r=1.3:3.5", "boundary.x=[outflow,inflow] inflow.x_upper.rho=1 inflow.x_upper.p=1",
		},
		"cylinder": {
			"[mesh]\ngeometry = 'cylindrical'\ncells = [64,1,64]\nlower = [0,0,0]\nupper = [1,'2*pi',3]\nmap.x = 'sinh(s)'\n" +
				"[boundary]\nx = ['axis','outflow']\nz = 'outflow'",
			"r < 0.3 && z > 1 && z < 2",
			"B1 = '-r*cos(z)'\nB2 = 'r*z'\nB3 = '2*sin(z)'",
			"B1+r*cos(z),B3-2*sin(z)",
			"current1+r,current2-r*sin(z),current3-2*z",
			"r=0:0.9,z=0.5:2.5", "boundary.z=[outflow,inflow] inflow.z_upper.rho=1 inflow.z_upper.p=1",
		},
	} {
		gas := "rho = 1\np = 1\n"
		refined, uniform := c.start(t, gas+c.field, ""), c.start(t, gas+c.field, "refine=auto")
		from := func(dir string) string { return fmt.Sprintf("file = %q", filepath.Join(dir, "snap_00000.h5")) }
		// Linear interpolation on this mesh is off by 0.002.
		for what, got := range map[string][2]float64{
			"the curl":              {largestOf(t, refined, c.curlErrors, "--slice", c.inside), 0.01},
			"the covered cells":     {largestOf(t, refined, c.errors, "--level", "0"), 0.001},
			"refined from refined":  {largestOf(t, c.start(t, from(refined), ""), c.errors), 1e-4},
			"refined from uniform":  {largestOf(t, c.start(t, from(uniform), ""), c.errors), 1e-4},
			"uniform from refined":  {largestOf(t, c.start(t, from(refined), "refine=auto"), c.errors), 1e-4},
			"with an inflow's side": {largestOf(t, c.start(t, from(refined), c.inflow), c.errors), 0.003},
		} {
			if t.Logf("%s, %s: %.2g", name, what, got[0]); !(got[0] < got[1]) {
				t.Errorf("%s, %s: the error is above %g", name, what, got[1])
			}
		}
	}
}
