package document

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
)

// Views holds a table for each view, under the name that the user gives it.
const Views = "views"

// ViewKeys lists the keys of each of those tables.
func ViewKeys() []string { return []string{"every", "fields", "slice", "coarsen"} }

// ViewNames lists the views that have a key, in the order of the alphabet.
func (d *Document) ViewNames() []string { return d.namedIn(Views) }

// splitView takes "views.NAME.REST" apart. The name is "" for any other path.
func splitView(path string) (name, rest string) { return splitNamed(Views, path) }

func canonicalViewKey(path string) (string, error) {
	name, rest := splitView(path)
	if key, ok := spelling.Match(rest, ViewKeys()); ok && name != "" {
		return Views + "." + name + "." + key, nil
	}
	if rest == "" || name == "" {
		return "", errors.New("a view is a table with a name, such as [views.film], and some of the keys " + strings.Join(ViewKeys(), ", "))
	}
	if strings.EqualFold(rest, "precision") {
		return "", errors.New("unknown key: views take output.precision")
	}
	return "", fmt.Errorf("unknown key: %s", spelling.Suggest(rest, ViewKeys()))
}

// asCuts turns a view's slice = {z = 0.5} into ["z=0.5"], and leaves any other value.
func asCuts(path string, value any) any {
	table, isTable := value.(map[string]any)
	if _, rest := splitView(path); !isTable || !strings.EqualFold(rest, "slice") {
		return value
	}
	cuts := []any{}
	for _, axis := range slices.Sorted(maps.Keys(table)) {
		cuts = append(cuts, cutText(axis, table[axis]))
	}
	return cuts
}

// cutText also takes [LOW, HIGH] for a range.
func cutText(axis string, place any) string {
	if ends, ok := place.([]any); ok && len(ends) == 2 {
		return cutText(axis, ends[0]) + ":" + strings.TrimPrefix(cutText("", ends[1]), "=")
	}
	if text, ok := place.(string); ok {
		return axis + "=" + text
	}
	return axis + "=" + Format(place)
}

// forViews gives an override of a view the spelling of its name that the case has.
// It turns one of views.NAME.slice.AXIS into one of the whole slice, whose other cuts stay.
func (d *Document) forViews(path string, value any) (string, any) {
	name, rest := splitView(path)
	if name == "" {
		return path, value
	}
	if known, ok := spelling.Match(name, d.ViewNames()); ok {
		name = known
	}
	table := Views + "." + name
	axis, isCut := strings.CutPrefix(strings.ToLower(rest), "slice.")
	if !isCut {
		return strings.TrimSuffix(table+"."+rest, "."), value
	}
	cuts, _ := d.values[table+".slice"].([]any)
	if text, ok := d.values[table+".slice"].(string); ok {
		for _, cut := range SplitList(text) {
			cuts = append(cuts, cut)
		}
	}
	cuts = slices.DeleteFunc(cuts, func(cut any) bool {
		along, _, _ := strings.Cut(fmt.Sprint(cut), "=")
		return strings.EqualFold(strings.TrimSpace(along), axis)
	})
	if !isAuto(value) {
		cuts = append(cuts, cutText(axis, value))
	}
	return table + ".slice", cuts
}
