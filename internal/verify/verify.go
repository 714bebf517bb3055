// Package verify runs the solver on test problems, and holds the results
// against exact solutions and against the figures of Wu and Shu's paper.
package verify

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"

	"rmhd/io/plot"
)

// Options select how much is verified.
type Options struct {
	// Full adds the costly rows and uses finer grids in 2D.
	Full bool
	// Out is an existing folder for the figures, or empty for none.
	Out string
	// Vector names the kernels, as in solver.Options.
	Vector string
	// Only is "ct5" or "paper" to run the checks of those schemes alone, or empty for all.
	Only string
}

// check is one section of the report.
type check struct {
	title string
	run   func(*lab, *findings) error
}

func ct5Checks() []check {
	return []check{
		{"CT5: strong fields oblique to the mesh", checkStrongWaves},
		{"CT5: magnetised blast on 100×100", checkBlasts},
		{"CT5: Riemann problems, mean error in rho on 1000 cells", checkCT5Tubes},
		{"CT5: more Riemann problems, mean error in rho on 400 cells", checkPublishedTubes},
		{"CT5: Riemann problems with the Taub-Mathews gas, mean error in rho", checkTaubMathews},
		{"CT5: slow shocks, symmetry and false heating", checkHardFlows},
		{"CT5: Orszag-Tang on 128×128 at t = 2.82", checkVortex},
	}
}

func paperChecks() []check {
	return []check{
		{"Alfvén wave: l1 and l2 errors in v2 (Tables 1 and 2)", checkTables},
		{"Alfvén wave: order of the other schemes", checkOrders},
		{"Oblique Alfvén wave: order in 2D and 3D", checkOblique},
		{"Riemann problems: mean error in rho on 1000 cells", checkTubes},
		{"Riemann problem IV between walls: oscillations, and entropy against the CFL number", checkShockEntropy},
		{"Random 2D data with div B ≠ 0: (Σ W·dU/dt + production) / Σ|terms|", checkEntropyBalance},
		{"Blast and Orszag-Tang: total entropy", checkDecay},
	}
}

// Run prints each check as it ends, and returns an error if any fails.
func Run(w io.Writer, o Options) error {
	checks, err := o.checks()
	if err != nil {
		return err
	}
	return report(w, newLab(o), checks)
}

// Validate refuses options that select no check.
func (o Options) Validate() error {
	_, err := o.checks()
	return err
}

func (o Options) checks() ([]check, error) {
	switch strings.ToLower(o.Only) {
	case "":
		return append(paperChecks(), ct5Checks()...), nil
	case "ct5":
		return ct5Checks(), nil
	case "paper":
		return paperChecks(), nil
	}
	return nil, fmt.Errorf("unknown group of checks %q: choose ct5 or paper", o.Only)
}

// Bytes estimates the memory that Run needs: for the results that it keeps, and a
// simulation on each core. Few of the large ones ever run at once.
func Bytes() int64 { return (24 << 20) * int64(1+min(runtime.GOMAXPROCS(0), 16)) }

func report(w io.Writer, l *lab, checks []check) error {
	start := func(c check) *future[*findings] {
		return begin(func() (*findings, error) {
			f := &findings{figures: map[string]plot.Figure{}}
			return f, c.run(l, f)
		})
	}
	total, failed := 0, 0
	next := start(checks[0])
	for i, c := range checks {
		// Running just one check ahead fills the cores, yet results come steadily.
		current := next
		if i+1 < len(checks) {
			next = start(checks[i+1])
		}
		f, err := current.wait()
		if err == nil && l.Out != "" {
			err = f.draw(l.Out)
		}
		fmt.Fprintf(w, "%s\n%s", c.title, f.table())
		if err != nil {
			fmt.Fprintf(w, "  FAIL: %v\n", err)
			total, failed = total+1, failed+1
		}
		fmt.Fprintln(w)
		for _, r := range f.rows {
			if total++; !r.pass {
				failed++
			}
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d checks failed", failed, total)
	}
	_, err := fmt.Fprintf(w, "All %d checks passed.\n", total)
	return err
}

// findings are what a check measured, and its figures by file name.
type findings struct {
	rows []row
	// beside heads the column of the rows' paper, where that holds something else.
	beside  string
	figures map[string]plot.Figure
}

// row is one measurement. Its pass must come from a comparison that NaN fails.
type row struct {
	what, ours, paper, required string
	pass                        bool
}

func (f *findings) add(r row) { f.rows = append(f.rows, r) }

func (f *findings) table() string {
	if len(f.rows) == 0 {
		return ""
	}
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	beside := ""
	if slices.ContainsFunc(f.rows, func(r row) bool { return r.paper != "" }) {
		beside = cmp.Or(f.beside, "paper")
	}
	fmt.Fprintf(w, "  \tours\t%s\trequired\tresult\n", beside)
	for _, r := range f.rows {
		verdict := "FAIL"
		if r.pass {
			verdict = "pass"
		}
		fmt.Fprintf(w, "  %s\t%s\t%s\t%s\t%s\n", r.what, r.ours, r.paper, r.required, verdict)
	}
	_ = w.Flush() // a strings.Builder does not fail
	return text.String()
}

func (f *findings) draw(dir string) error {
	for name, figure := range f.figures {
		if err := figure.Save(filepath.Join(dir, name+".png")); err != nil {
			return err
		}
	}
	return nil
}

// lab runs the checks' simulations, one on each core.
type lab struct {
	Options
	cores chan struct{}
}

func newLab(o Options) *lab {
	return &lab{Options: o, cores: make(chan struct{}, runtime.GOMAXPROCS(0))}
}

// choose returns the second value in a full verification.
func choose[T any](l *lab, quick, full T) T {
	if l.Full {
		return full
	}
	return quick
}
