package cases_test

import (
	"testing"

	"rmhd/cases"
	"rmhd/io/casefile"
)

func TestEveryCaseResolvesToItself(t *testing.T) {
	for _, name := range cases.Names() {
		c, err := casefile.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		again, err := casefile.Parse([]byte(c.TOML()), "case.toml", nil)
		if err != nil || again.TOML() != c.TOML() {
			t.Errorf("%s does not resolve to itself: %v\n%s", name, err, c.TOML())
		}
		if description := cases.Description(name); len(description) < 20 || description[0] == '#' {
			t.Errorf("%s is described as %q", name, description)
		}
	}
}
