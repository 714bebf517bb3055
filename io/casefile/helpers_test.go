package casefile

import (
	"strings"
	"testing"

	"rmhd/physics"
	"rmhd/solver"
)

const sample = `# A sample
[mesh]
cells = [12, 10]
lower = [0, -1]
upper = ["2*pi", 1]

[boundary]
x = "periodic"
y = ["reflect", "outflow"]

[physics]
gamma = "4/3"

[params]
A = 0.5

[initial]
rho = 1
p = "2 + y^2"
v1 = "-A*sin(x)"
B1 = -0.25

[scheme]
name = "ES5"
basis = "fluid"
positivity = true

[time]
end = 2
cfl = 0.4

[output]
times = [0.5, 1.5]
`

func mustParse(t *testing.T, text string, overrides ...string) *Case {
	t.Helper()
	c, err := Parse([]byte(text), "dir/sample.toml", overrides)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// edited returns the sample with each old text replaced by the new one after it.
func edited(t *testing.T, pairs ...string) string {
	t.Helper()
	text := sample
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			t.Fatalf("the sample has no %q", pairs[i])
		}
		text = strings.ReplaceAll(text, pairs[i], pairs[i+1])
	}
	return text
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v\nwant an error with %q", err, part)
		}
	}
}

func siteOf(c *Case, i, j, k int, time float64) solver.Site {
	return newGrid(c.Problem).site([3]int{i, j, k}, time)
}

func initialAt(c *Case, i, j, k int) physics.Primitive {
	return c.Problem.Initial(siteOf(c, i, j, k, 0))
}
