// Package casefile reads case files: TOML with formulas, and KEY=VALUE
// overrides on top. docs/case-files.md describes every key.
//
// Every error is bad input, and names the file, the key and the value.
package casefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"time"

	"rmhd/cases"
	"rmhd/internal/text/spelling"
	"rmhd/internal/text/typed"
	"rmhd/io/casefile/internal/document"
	"rmhd/solver"
)

// Case is a checked case with its defaults filled in.
type Case struct {
	// Name is the source's file name, without its folder and extension.
	Name string
	// Problem takes its initial data from the formulas alone: if Seed names a
	// file, the fields in that file have yet to be put in their place.
	Problem solver.Problem
	Seed    Seed
	// HasPotential is set if a vector potential adds to the initial field.
	HasPotential bool
	// Ranks fixes the number of blocks along each axis with a non-zero entry.
	Ranks [3]int
	// Exact is the exact solution, or nil.
	Exact solver.StateFunc
	// ExactTracers goes with Exact, in the order of Problem.Tracers.
	ExactTracers []func(solver.Site) float64
	// Integrals names the columns that Problem.Integrands add to the history.
	Integrals []string
	// End is the final time.
	End float64
	// MaxSteps ends the run after that many steps. It is math.MaxInt if the case sets no limit.
	MaxSteps int
	Output   Output
	// Views are in the order of their names.
	Views []View
	// CheckpointInterval is the wall time between checkpoints; 0 means none on the way.
	CheckpointInterval time.Duration
	IO                 IO
	// Warnings name what is allowed, but may not mean what it seems to.
	Warnings []string

	// resolved holds every key that counts, in its standard spelling; the texts encode it.
	resolved              document.Values
	text, textForAnyRanks string
	// flowParams holds the parameters on which the initial data, the inflow and the sources depend.
	flowParams map[string]bool
	// flowDigests change with the meaning of each formula there.
	flowDigests map[string]uint64
	// columnDigests change with the meaning of a name in [history].
	columnDigests map[string]string
	// open holds the arguments of Parse, if they leave the scheme to the default.
	open *input
}

type input struct {
	data      []byte
	source    string
	overrides []string
}

// Seed says which initial data come from an HDF5 file.
type Seed struct {
	// File is an absolute path, or empty if formulas give all the initial data.
	File string
	// Fields are some of rho, v1, v2, v3, B1, B2, B3, p and the tracers.
	Fields []string
	// Optional are the tracers among them that keep their formula if the file lacks them.
	Optional []string
	// NoFormula are those of rho and p that only the file gives, so that it must cover the mesh.
	NoFormula []string
}

// IO tunes parallel writes for a file system.
type IO struct {
	// Alignment is the multiple of bytes at which datasets start; 0 leaves it to HDF5.
	Alignment int64
	// Hints go to MPI-IO as they are.
	Hints map[string]string
}

// Duration returns the time from the start to the End.
func (c *Case) Duration() float64 { return c.End - c.Problem.StartTime }

// Load reads and parses a case file or a built-in case.
func Load(source string, overrides ...string) (*Case, error) {
	data, err := Read(source)
	if err != nil {
		return nil, err
	}
	return Parse(data, source, overrides)
}

// Read returns the bytes of the file at source or, if there is none, of the
// built-in case of that name. It stops just past the limit on size, which Parse
// then reports.
func Read(source string) ([]byte, error) {
	// A run's folder often has the name of its case, so a folder hides no case.
	info, err := os.Stat(source)
	isFile := err == nil && !info.IsDir()
	if builtin, ok := cases.Text(source); ok && !isFile {
		return builtin, nil
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: no such file or built-in case: %s", source, suggestCase(source))
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder, not a case file; the case of a run is %s, and --out %[1]s --restart continues that run",
			source, filepath.Join(source, "case.toml"))
	}
	file, err := os.Open(source)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, typed.MaxSize+1))
	return data, errors.Join(err, file.Close())
}

func suggestCase(source string) string {
	if _, err := os.Stat(source + ".toml"); err == nil {
		return fmt.Sprintf("did you mean %q?", source+".toml")
	}
	return spelling.Suggest(caseName(source), cases.Names())
}

func caseName(source string) string {
	base := filepath.Base(source)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// Parse checks a case and fills in its defaults. Source names the data in
// messages, and a relative initial.file starts from its folder. Overrides are
// applied in order. Parse opens no file.
func Parse(data []byte, source string, overrides []string) (*Case, error) {
	typed, err := document.Read(data, source, overrides)
	if err != nil {
		return nil, err
	}
	c, err := resolve(typed, filepath.Dir(source))
	if err != nil {
		return nil, err
	}
	if c.Name = caseName(source); !choosesScheme(typed) {
		c.open = &input{data, source, overrides}
	}
	anyRanks := maps.Clone(c.resolved)
	delete(anyRanks, ranksKey)
	if c.text, err = c.resolved.TOML(); err == nil {
		c.textForAnyRanks, err = anyRanks.TOML()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return c, nil
}

// TOML returns the resolved case: overrides applied, defaults written out, and
// one spelling and order for everything. Parsing it gives the same case.
func (c *Case) TOML() string { return c.text }

// TOMLForAnyRanks is TOML without mesh.ranks, which changes no result. Snapshots
// hold this text, so that their bytes do not depend on how the mesh was split.
func (c *Case) TOMLForAnyRanks() string { return c.textForAnyRanks }
