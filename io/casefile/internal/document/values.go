package document

import (
	"math"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// Values maps dotted keys, in their one spelling, to values. A value is a
// float64, a string, a bool, a list of values, or something that no key takes.
type Values map[string]any

// Set replaces the value of a key; nil removes it.
func (v Values) Set(key string, value any) {
	if v[key] = value; value == nil {
		delete(v, key)
	}
}

func (v Values) names(table string) (names []string) {
	for key := range v {
		if name, ok := strings.CutPrefix(key, table+"."); ok {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Keys lists the keys that a table has or may have, without the table's name.
func (v Values) Keys(table Table) []string {
	if table.Keys != nil && !table.IsState() {
		return table.Keys
	}
	own := slices.DeleteFunc(v.names(table.Name), func(name string) bool { return slices.Contains(table.Keys, name) })
	return slices.Concat(table.Keys, own)
}

// TOML encodes the values, with the tables in the order of Tables. Read gives them back unchanged.
func (v Values) TOML() (string, error) {
	var order []string
	tree := map[string]any{}
	for _, table := range Tables() {
		for _, name := range v.Keys(table) {
			path := append(strings.Split(table.Name, "."), name)
			if table.Name == Views || table.Name == History {
				path = strings.Split(table.Name+"."+name, ".")
			}
			if value := v[table.Name+"."+name]; value != nil {
				insert(tree, path, withIntegers(value))
				order = append(order, path[0])
			}
		}
	}
	var text strings.Builder
	encoder := toml.NewEncoder(&text)
	encoder.Indent = ""
	for _, name := range slices.Compact(order) {
		if err := encoder.Encode(map[string]any{name: tree[name]}); err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

func insert(tree map[string]any, path []string, value any) {
	for _, name := range path[:len(path)-1] {
		if tree[name] == nil {
			tree[name] = map[string]any{}
		}
		tree = tree[name].(map[string]any)
	}
	tree[path[len(path)-1]] = value
}

// withIntegers makes the encoder write 12 rather than 12.0. No bit is lost, not even the sign of 0.
func withIntegers(value any) any {
	switch v := value.(type) {
	case float64:
		if math.Abs(v) < 1e15 && math.Float64bits(float64(int64(v))) == math.Float64bits(v) {
			return int64(v)
		}
	case []any:
		entries := make([]any, len(v))
		for i, entry := range v {
			entries[i] = withIntegers(entry)
		}
		return entries
	}
	return value
}

// Format returns a value as it stands in TOML, or a placeholder for tables.
func Format(value any) string {
	_, isTable := value.(map[string]any)
	text, err := toml.Marshal(withIntegers(value))
	if isTable || err != nil {
		return "{...}"
	}
	return string(text)
}

// Text returns a value as the user typed it, without quotes.
func Text(value any) string {
	if text, ok := value.(string); ok || value == nil {
		return text
	}
	return Format(value)
}
