package casefile

import (
	"strings"
	"testing"
)

func TestRestart(t *testing.T) {
	text := edited(t, "A = 0.5", "A = \"half\"\nhalf = 0.5\nlength = 2\ntop = 1", "end = 2", `end = "length"`, `"2*pi", 1]`, `"2*pi", "top"]`)
	saved := mustParse(t, text).TOML()
	for override, want := range map[string]string{
		"mesh.cells=[24,10]":      "mesh.cells was [12, 10] and is now [24, 10]",
		"params.top=2":            "mesh.upper came to",
		"physics.gamma=5/3":       `physics.gamma was "4/3" and is now "5/3"`,
		"boundary.y=outflow":      "boundary.y",
		"scheme.name=ES3":         "scheme.name",
		"initial.rho=2":           "initial.rho",
		"params.half=0.4":         "params.half",
		"initial.file=another.h5": "initial.file",
	} {
		_, err := mustParse(t, text, override).CheckRestart(saved)
		wantError(t, err, want)
	}
	for _, override := range []string{
		"time.end=3", "params.length=3", "time.max_steps=9", "time.cfl=0.2", "scheme.positivity=false", "mesh.ranks=[2,1]",
		"output.every=1", "output.precision=float32", "io.hints.a=1", "checkpoint.interval=1s",
		"physics.gamma=8/6", "initial.p=2+y**2", "boundary.z=reflect", "mesh.cells=[12,10,1]",
	} {
		key, _, _ := strings.Cut(override, "=")
		changes, err := mustParse(t, text, override).CheckRestart(saved)
		if err != nil || len(changes) != 1 || !strings.HasPrefix(changes[0], key) {
			t.Errorf("%s: got %q, %v; want that one change", override, changes, err)
		}
	}
	if changes, err := mustParse(t, saved).CheckRestart(saved); err != nil || changes != nil {
		t.Errorf("the same case gives %q, %v", changes, err)
	}
}

// The absolute path of a seed holds the names of folders, which need not be UTF-8.
func TestRestartFromASeedInAFolderOfAnyName(t *testing.T) {
	c, err := Parse([]byte(edited(t, "rho = 1", `file = "a.h5"`)), "Alfv\xe9n/sample.toml", nil)
	if err == nil {
		_, err = c.CheckRestart(c.TOML())
	}
	if err != nil {
		t.Error(err)
	}
}
