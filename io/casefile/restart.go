package casefile

import (
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
)

// WithSchemeOf returns the case as it is with the scheme of a saved one, if it names
// no scheme of its own. So a restart keeps its scheme, whatever the default is.
func (c *Case) WithSchemeOf(saved string) (*Case, error) {
	if c.open == nil {
		return c, nil
	}
	old, err := parseSaved(saved)
	if err != nil || old.Problem.Scheme.Name == c.Problem.Scheme.Name {
		return c, err
	}
	s := old.Problem.Scheme
	settings := []string{schemeKey + "=" + s.Name, dissipationKey + "=" + s.Dissipation, basisKey + "=" + s.Basis}
	return Parse(c.open.data, c.open.source, slices.Concat(c.open.overrides, settings))
}

func parseSaved(text string) (*Case, error) {
	return Parse([]byte(text), "the case in the checkpoint", nil)
}

// CheckRestart says whether c may continue a run whose resolved case was saved.
// If c is another problem or uses another scheme, the error names the keys that
// differ. Otherwise changes describes, key by key, what else does.
func (c *Case) CheckRestart(saved string) (changes []string, err error) {
	old, err := parseSaved(saved)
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
	return changes, c.checkLevels(old)
}

// checkLevels lets a refined run change its number of levels, unless that changes its formulas.
func (c *Case) checkLevels(old *Case) error {
	was, now := old.Problem.Refine.Levels, c.Problem.Refine.Levels
	if (was == 0) != (now == 0) {
		return fmt.Errorf("cannot restart with %s = %d a run that had %d: to turn refinement on or off, "+
			"begin a new run from a snapshot, with initial.file and time.start", levelsKey, now, was)
	}
	for _, key := range slices.Sorted(maps.Keys(c.flowDigests)) {
		if was != now && c.flowDigests[key] != old.flowDigests[key] {
			return fmt.Errorf("cannot restart with %s = %d a run that had %d: that changes dx, dy and dz, and so %s",
				levelsKey, now, was, key)
		}
	}
	return nil
}

// RedefinedColumns lists the names in [history] that the saved case lacks, or computes in another way.
func (c *Case) RedefinedColumns(saved string) ([]string, error) {
	old, err := parseSaved(saved)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(c.Integrals), func(name string) bool { return old.columnDigests[name] == c.columnDigests[name] }), nil
}

// keysOf lists the keys that either case may have.
func keysOf(a, b *Case) []string {
	var keys []string
	for _, table := range document.Tables() {
		for _, name := range slices.Concat(a.resolved.Keys(table), b.resolved.Keys(table)) {
			if key := table.Name + "." + name; !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

func (c *Case) show(key string) string {
	if value := c.resolved[key]; value != nil {
		return document.Format(value)
	}
	return "unset"
}

// decidesFlow reports whether a key belongs to the initial data, an inflow or a source.
func decidesFlow(key string) bool {
	return strings.HasPrefix(key, "initial.") || strings.HasPrefix(key, "inflow.") || strings.HasPrefix(key, "source.")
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
	case geometryKey:
		return mesh.Geometry.String()
	case startKey:
		return fmt.Sprint(c.Problem.StartTime)
	case eosKey:
		return fmt.Sprint(c.Problem.Law)
	case gammaKey:
		return fmt.Sprint(c.Problem.Gamma)
	case tracersKey:
		return c.show(key)
	case projectKey: // it acts only at the start
		return ""
	case seedKey: // it may have moved, and is not read again
		return fmt.Sprint(c.Seed.File != "")
	case "scheme.positivity": // so that a run that failed without it can go on
		return ""
	}
	for axis, sides := range c.Problem.Boundaries {
		if key == "boundary."+decomp.AxisName(axis) {
			return fmt.Sprint(sides)
		}
		if key == mapKey(axis) {
			return spacingDigest(mesh, axis)
		}
	}
	if table == "scheme" || decidesFlow(key) || table == document.Params && c.flowParams[name] {
		return strings.ReplaceAll(c.show(key), " ", "")
	}
	return ""
}

// spacingDigest tells the stretches of an axis apart.
func spacingDigest(mesh decomp.Mesh, axis int) string {
	if !mesh.Stretch[axis].IsSet() {
		return "even cells"
	}
	digest := fnv.New64a()
	for i := range mesh.Cells[axis] {
		fmt.Fprintln(digest, mesh.Face(axis, i), mesh.Center(axis, i))
	}
	return fmt.Sprintf("the cells with the checksum %x", digest.Sum64())
}
