package document

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
	"rmhd/solver/fields"
)

// The tables whose keys the user names.
const (
	Params  = "params"
	History = "history"
	Hints   = "io.hints"
)

// Table is a section of a case file.
type Table struct {
	Name string
	// Keys is nil if the user names them.
	Keys []string
}

// IsState reports whether the table gives a state, and so takes the tracers' names as keys too.
func (t Table) IsState() bool { return slices.Contains(t.Keys, "rho") }

// Primitives lists the fields of a state, in the order of a snapshot.
func Primitives() []string { return fields.Names(fields.Primitive) }

// InflowTable names the table for the lower (0) or upper (1) side along an axis.
func InflowTable(axis, side int) string {
	return "inflow." + "xyz"[axis:axis+1] + [2]string{"_lower", "_upper"}[side]
}

// Tables lists every table and key, in the order in which they are written.
func Tables() []Table {
	state := strings.Fields("rho p v1 v2 v3 u1 u2 u3 B1 B2 B3 A1 A2 A3")
	tables := []Table{
		{"mesh", strings.Fields("geometry cells lower upper ranks")},
		{"mesh.map", strings.Fields("x y z")},
		{"refine", strings.Fields("levels tolerance at_least at_most")},
		{"boundary", strings.Fields("x y z")},
		{"physics", strings.Fields("eos gamma tracers")},
		{Params, nil},
		{"initial", append([]string{"file", "from_file", "project"}, state...)},
	}
	for i := range 6 {
		tables = append(tables, Table{InflowTable(i/2, i%2), append([]string{"where"}, state...)})
	}
	return append(tables,
		Table{"source", strings.Fields("f1 f2 f3 heating")},
		Table{"exact", state},
		Table{"scheme", strings.Fields("name dissipation basis positivity")},
		Table{"time", strings.Fields("start end cfl dt integrator max_steps")},
		Table{"output", strings.Fields("times every factor snapshots fields precision")},
		Table{Views, nil},
		Table{History, nil},
		Table{"checkpoint", strings.Fields("interval")},
		Table{"io", strings.Fields("alignment")},
		Table{Hints, nil},
	)
}

func within(key, table string) bool { return strings.HasPrefix(key, table+".") }

// isTable reports whether the path names a table or a group of tables.
func isTable(path string) bool {
	path = strings.ToLower(path)
	return slices.ContainsFunc(Tables(), func(t Table) bool { return t.Name == path || within(t.Name, path) })
}

// canonical returns the one spelling of a key.
func canonical(path string) (string, error) {
	if table, _, _ := strings.Cut(path, "."); strings.EqualFold(table, Views) {
		return canonicalViewKey(path)
	}
	if name, part := splitColumn(path); part != "" {
		return canonicalColumnKey(name, part)
	}
	for _, table := range Tables() {
		prefix := table.Name + "."
		if len(path) <= len(prefix) || !strings.EqualFold(path[:len(prefix)], prefix) {
			continue
		}
		name := path[len(prefix):]
		if table.Keys == nil {
			return prefix + name, nil
		}
		if key, ok := spelling.Match(spelling.Component(name), table.Keys); ok {
			return prefix + key, nil
		}
		if table.IsState() && !strings.Contains(name, ".") {
			return prefix + name, nil // until nameTracers has judged it
		}
	}
	if isTable(path) {
		return "", fmt.Errorf("%s is a table, not a key: %s", path, tableKeys(strings.ToLower(path)))
	}
	return "", unknownKey(path)
}

func unknownKey(path string) error { return fmt.Errorf("unknown key: %s", suggestKey(path)) }

func tableKeys(name string) string {
	var keys []string
	for _, table := range Tables() {
		switch {
		case table.Name == name && table.Keys == nil:
			keys = append(keys, "any names")
		case table.Name == name:
			keys = append(keys, table.Keys...)
		case within(table.Name, name):
			keys = append(keys, "["+table.Name+"]")
		}
	}
	return fmt.Sprintf("[%s] takes %s", name, strings.Join(keys, ", "))
}

// suggestKey looks in the nearest table first, then for the same name in another.
func suggestKey(path string) string {
	if advice := peerAdvice(path); advice != "" {
		return advice
	}
	dot := strings.LastIndex(path, ".")
	name := spelling.Component(path[dot+1:])
	if strings.EqualFold(name, "dens") {
		name = "rho"
	}
	name = cmp.Or(spelling.Quantity(name), name)
	tables := Tables()
	var names []string
	for _, table := range tables {
		names = append(names, table.Name)
	}
	nearest, near := spelling.Nearest(path[:max(dot, 0)], names)
	if dot < 0 {
		nearest, near = spelling.Nearest(path, names)
	}
	home := tables[slices.Index(names, nearest)]
	if first, _, _ := strings.Cut(path, "."); strings.EqualFold(first, "view") {
		return "did you mean " + Views + path[len(first):] + "?"
	}
	if near && home.Keys == nil && dot >= 0 {
		return fmt.Sprintf("did you mean %s.%s?", home.Name, path[dot+1:])
	}
	if side, isInflow := strings.CutPrefix(strings.ToLower(path), "inflow."); isInflow && strings.IndexAny(side, "xyz") != 0 {
		return "the table is inflow.SIDE, with SIDE one of x_lower, x_upper, y_lower, y_upper, z_lower, z_upper"
	}
	if near {
		tables = append([]Table{home}, tables...)
	}
	for _, table := range tables {
		if key, ok := spelling.Match(name, table.Keys); ok {
			return fmt.Sprintf("did you mean %s.%s?", table.Name, key)
		}
	}
	if !near {
		return "the tables are " + strings.Join(names, ", ")
	}
	if key, near := spelling.Nearest(name, home.Keys); near && dot >= 0 {
		return fmt.Sprintf("did you mean %s.%s? (%s)", home.Name, key, tableKeys(home.Name))
	}
	return tableKeys(home.Name)
}
