package casefile

import (
	"fmt"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/spelling"
	"rmhd/io/casefile/internal/document"
)

// CheckRestart says whether c may continue a run whose resolved case was saved.
// If c is another problem or uses another scheme, the error names the keys that
// differ. Otherwise changes describes, key by key, what else does.
func (c *Case) CheckRestart(saved string) (changes []string, err error) {
	old, err := Parse([]byte(saved), "the case in the checkpoint", nil)
	if err != nil {
		return nil, err
	}
	var refusals []string
	for _, key := range keysOf(old, c) {
		was, now := old.show(key), c.show(key)
		change := fmt.Sprintf("%s was %s and is now %s", key, spelling.Shorten(was), spelling.Shorten(now))
		switch {
		case old.fixedValue(key) != c.fixedValue(key):
			if was == now {
				change = fmt.Sprintf("%s came to %s and now comes to %s", key, old.fixedValue(key), c.fixedValue(key))
			}
			refusals = append(refusals, change)
		case was != now:
			changes = append(changes, change)
		}
	}
	if len(refusals) > 0 {
		return nil, fmt.Errorf("cannot restart with a different problem: %s", strings.Join(refusals, "; "))
	}
	return changes, nil
}

// keysOf lists the keys that either case may have.
func keysOf(a, b *Case) []string {
	var keys []string
	for _, table := range document.Tables() {
		names := table.Keys
		if names == nil {
			names = slices.Concat(a.resolved.Names(table.Name), b.resolved.Names(table.Name))
			slices.Sort(names)
		}
		for _, name := range slices.Compact(names) {
			keys = append(keys, table.Name+"."+name)
		}
	}
	return keys
}

func (c *Case) show(key string) string {
	if value := c.resolved.Get(key); value != nil {
		return document.Format(value)
	}
	return "unset"
}

// decidesFlow reports whether a key belongs to the initial data or an inflow.
func decidesFlow(key string) bool {
	return strings.HasPrefix(key, "initial.") || strings.HasPrefix(key, "inflow.")
}

// fixedValue returns what must stay the same about a key through a run, or "".
func (c *Case) fixedValue(key string) string {
	table, name, _ := strings.Cut(key, ".")
	mesh := c.Problem.Mesh
	switch key {
	case "mesh.cells":
		return fmt.Sprint(mesh.Cells)
	case "mesh.lower":
		return fmt.Sprint(mesh.Lower)
	case "mesh.upper":
		return fmt.Sprint(mesh.Upper)
	case "physics.gamma":
		return fmt.Sprint(c.Problem.Gamma)
	case "initial.file": // it may have moved, and is not read again
		return fmt.Sprint(c.Seed.File != "")
	case "scheme.positivity": // so that a run that failed without it can go on
		return ""
	}
	for axis, sides := range c.Problem.Boundaries {
		if key == "boundary."+decomp.AxisName(axis) {
			return fmt.Sprint(sides)
		}
	}
	if table == "scheme" || decidesFlow(key) || table == document.Params && c.flowParams[name] {
		return strings.ReplaceAll(c.show(key), " ", "")
	}
	return ""
}
