package formula

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"rmhd/decomp/place"
	"rmhd/internal/text/spelling"
	"rmhd/solver/fields"
)

// lookup resolves a name. Letter case counts only where it tells names apart,
// as with A and a, or a temperature T and the time t. Outside formulas of the
// state the variables come last, so that there p can still mean a parameter P.
func (c *compiler) lookup(name string) (Formula, error) {
	if _, ok := c.params[name]; ok {
		return c.Param(name)
	}
	if term, ok := c.builtins[name]; ok {
		return Formula{Term: term}, nil
	}
	variable, isVariable := c.variables[name]
	if !isVariable && (name == "true" || name == "false") {
		return Formula{Term: c.Constant(truth(name == "true"))}, nil
	}
	if isVariable && c.ofState {
		return Formula{Term: variable}, nil
	}
	if alike := inAnyCase(name, c.params); len(alike) == 1 {
		return c.Param(alike[0])
	} else if len(alike) > 1 {
		return Formula{}, ambiguous(name, alike)
	}
	if term, ok := c.builtins[strings.ToLower(name)]; ok {
		return Formula{Term: term}, nil
	}
	if isVariable {
		return Formula{Term: variable}, nil
	}
	if alike := c.variablesLike(name); len(alike) == 1 {
		return Formula{Term: c.variables[alike[0]]}, nil
	} else if len(alike) > 1 {
		return Formula{}, ambiguous(name, alike)
	}
	return Formula{}, c.unknown(name)
}

// variablesLike also takes vx for v1, and so on, as keys do.
func (c *compiler) variablesLike(name string) []string {
	if alike := inAnyCase(name, c.variables); len(alike) > 0 {
		return alike
	}
	if !place.NamesComponent(c.geometry, name) {
		return nil
	}
	return inAnyCase(spelling.Component(name), c.variables)
}

func inAnyCase[V any](name string, names map[string]V) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(names)), func(n string) bool { return !strings.EqualFold(n, name) })
}

// NamePattern matches a name in a formula's text, also that of a function.
func NamePattern() *regexp.Regexp { return regexp.MustCompile(`\b[A-Za-z_]\w*`) }

// Names returns all that NamePattern matches.
func Names(text string) []string { return NamePattern().FindAllString(text, -1) }

func ambiguous(name string, alike []string) error {
	return fmt.Errorf("%s could mean %s", name, strings.Join(alike, " or "))
}

func (c *compiler) unknown(name string) error {
	name = spelling.Shorten(name)
	known := slices.Sorted(maps.Keys(c.builtins))
	if c.ofState {
		asDefined := func(a, b string) int { return int(c.variables[a] - c.variables[b]) }
		known = append(slices.SortedFunc(maps.Keys(c.variables), asDefined), known...)
		if _, computed := spelling.Match(name, fields.Computed()); computed {
			return fmt.Errorf("%s is a field only in plots and tables of snapshots: write it out, with %s and the names in [params]",
				name, strings.Join(known, ", "))
		}
		switch component := spelling.Component(strings.ToLower(name)); component {
		case "u1", "u2", "u3":
			return fmt.Errorf("unknown name %s: for the four-velocity write lorentz*v%s", name, component[1:])
		case "e1", "e2", "e3":
			return fmt.Errorf("unknown name %s: for the electric field write out B x v, whose first component is B2*v3 - B3*v2", name)
		}
	}
	if nearest, near := spelling.Nearest(name, append(slices.Sorted(maps.Keys(c.params)), known...)); near {
		return fmt.Errorf("unknown name %s: did you mean %s? If not, define it in [params]", name, nearest)
	}
	return fmt.Errorf("unknown name %s: formulas here know %s and the names in [params]", name, strings.Join(known, ", "))
}
