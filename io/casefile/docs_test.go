package casefile

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"rmhd/cases"
	"rmhd/internal/text/typed"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/solver"
)

func manual(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/case-files.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// The manual has a row for each key, and lists the keys of a state once, under initial.
func TestManualListsExactlyTheKeys(t *testing.T) {
	var documented, known []string
	for _, cell := range regexp.MustCompile(`(?m)^\| [^|]*`).FindAllString(manual(t), -1) {
		for _, match := range regexp.MustCompile("`([a-z]+\\.[\\w.]+)`").FindAllStringSubmatch(cell, -1) {
			documented = append(documented, match[1])
		}
	}
	for _, table := range document.Tables() {
		if table.Name == document.Views {
			table = document.Table{Name: "views.NAME", Keys: document.ViewKeys()}
		}
		if table.Keys == nil {
			known = append(known, table.Name+".NAME")
		}
		for _, key := range table.Keys {
			switch {
			case key == "where":
				known = append(known, "inflow.SIDE.where")
			case table.Name == "exact" || strings.HasPrefix(table.Name, "inflow."):
				known = append(known, "initial."+key)
			default:
				known = append(known, table.Name+"."+key)
			}
		}
	}
	slices.Sort(documented)
	slices.Sort(known)
	if known = slices.Compact(known); !slices.Equal(documented, known) {
		t.Errorf("documented: %v\nknown: %v", documented, known)
	}
}

func TestManualHasEveryWordAndLimit(t *testing.T) {
	text := manual(t)
	stepping, err := solver.Stepping{}.WithDefaults(solver.Scheme{Name: "ES5"}, solver.Problem{}.Mesh)
	if err != nil {
		t.Fatal(err)
	}
	wanted := []string{
		fmt.Sprintf("| `time.integrator` | `%s`", stepping.Integrator),
		fmt.Sprintf("%d MiB", typed.MaxSize>>20), fmt.Sprintf("%d levels", typed.MaxNesting),
		fmt.Sprintf("%d characters", formula.MaxLength), fmt.Sprintf("%d levels", formula.MaxNesting),
		fmt.Sprintf("%d parameters", formula.MaxParams), fmt.Sprintf("%d distinct terms", formula.MaxOperations),
	}
	for _, word := range slices.Concat(formula.Functions(), solver.SchemeNames(), solver.IntegratorNames(), solver.FieldNames(), cases.Names()) {
		wanted = append(wanted, "`"+word+"`")
	}
	for _, part := range wanted {
		if !strings.Contains(text, part) {
			t.Errorf("the manual lacks %s", part)
		}
	}
}

// The first example is a whole case, and the others add tables to it.
func TestManualExamplesAreValid(t *testing.T) {
	examples := regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllStringSubmatch(manual(t), -1)
	mustParse(t, examples[0][1])
	for _, example := range examples[1:] {
		mustParse(t, examples[0][1]+example[1])
	}
}

func TestManualsStarIsAWholeCase(t *testing.T) {
	page, err := os.ReadFile("../../docs/sides.md")
	if err != nil {
		t.Fatal(err)
	}
	example := regexp.MustCompile("(?s)```toml\n(.*?)```").FindSubmatch(page)
	if example == nil {
		t.Fatal("sides.md has no case")
	}
	mustParse(t, string(example[1]))
}
