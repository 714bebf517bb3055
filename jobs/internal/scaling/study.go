// Package scaling runs one case on a series of rank counts, and reports how its
// speed grew. It also predicts, from a model, how it would go on growing.
package scaling

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/whole"
)

// The files in a study's folder.
const (
	studyFile      = "study.json"
	scriptFile     = "job.sbatch"
	measuredFile   = "scaling.csv"
	predictionFile = "prediction.csv"
	plotFile       = "scaling.png"
)

// Study is the record of what was asked for, against which the report finds
// the runs that are missing.
type Study struct {
	Dir string `json:"-"`
	// Name is that of the case.
	Name string `json:"case"`
	// Weak studies give each rank Cells; strong ones share Cells among all.
	Weak  bool   `json:"weak"`
	Cells [3]int `json:"cells"`
	// Levels is the most that the mesh is refined by.
	Levels int `json:"levels,omitzero"`
	// Ranks rise.
	Ranks      []int `json:"ranks"`
	WarmUps    int   `json:"warm_ups"`
	Repeats    int   `json:"repeats"`
	GhostDepth int   `json:"ghost_depth"`
	// GhostCorners says that the scheme also exchanges a block's edges and corners.
	GhostCorners bool `json:"ghost_corners"`
}

func (s Study) ghosts() ghosts { return ghosts{s.GhostDepth, s.GhostCorners} }

// Kind returns "strong" or "weak".
func (s Study) Kind() string {
	if s.Weak {
		return "weak"
	}
	return "strong"
}

func (s Study) pointDir(ranks int) string {
	return filepath.Join(s.Dir, fmt.Sprintf("ranks-%d", ranks))
}

// runNames lists the runs of a point in order: the warm-ups, then the repeats.
func (s Study) runNames() []string {
	var names []string
	for i := range s.WarmUps {
		names = append(names, fmt.Sprintf("warm-up-%d", i+1))
	}
	for i := range s.Repeats {
		names = append(names, fmt.Sprintf("repeat-%d", i+1))
	}
	return names
}

// WeakLayout sets copies of a block side by side, one for each rank, as near to
// a square or cube of blocks as the factors of the rank count allow.
func WeakLayout(block [3]int, ranks int) decomp.Layout {
	layout := decomp.Layout{Mesh: decomp.Mesh{Cells: block}, Ranks: [3]int{1, 1, 1}}
	factors := primeFactors(ranks)
	for i := len(factors) - 1; i >= 0; i-- {
		fewest := -1
		for axis := range 3 {
			if block[axis] > 1 && (fewest < 0 || layout.Ranks[axis] <= layout.Ranks[fewest]) {
				fewest = axis
			}
		}
		layout.Ranks[fewest] *= factors[i]
		layout.Mesh.Cells[fewest] *= factors[i]
	}
	return layout
}

// primeFactors returns the factors of n in rising order.
func primeFactors(n int) []int {
	var factors []int
	for p := 2; p*p <= n; p++ {
		for ; n%p == 0; n /= p {
			factors = append(factors, p)
		}
	}
	if n > 1 {
		factors = append(factors, n)
	}
	return factors
}

// Create makes the study's folders. An earlier study in the same place is
// refused, or with overwrite removed; no other file is touched.
func (s Study) Create(overwrite bool) error {
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(s.Dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if !belongsToStudy(entry.Name()) {
			continue
		}
		if !overwrite {
			return fmt.Errorf("%s holds a study already: choose another --out, or replace it with --overwrite", s.Dir)
		}
		if err := os.RemoveAll(filepath.Join(s.Dir, entry.Name())); err != nil {
			return err
		}
	}
	for _, ranks := range s.Ranks {
		if err := os.Mkdir(s.pointDir(ranks), 0o777); err != nil {
			return err
		}
	}
	data, err := json.MarshalIndent(s, "", "  ")
	if err != nil {
		return err
	}
	return whole.WriteBytes(filepath.Join(s.Dir, studyFile), append(data, '\n'))
}

func belongsToStudy(name string) bool {
	switch name {
	case studyFile, measuredFile, predictionFile, plotFile:
		return true
	}
	return regexp.MustCompile(`^ranks-\d+$`).MatchString(name)
}

// MostRuns bounds the warm-ups, and the repeats, of one point.
const MostRuns = 1000

// Open reads the record of the study in a folder.
func Open(dir string) (Study, error) {
	s := Study{Dir: dir}
	path := filepath.Join(dir, studyFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s, fmt.Errorf("%s holds no scaling study: it has no %s", dir, studyFile)
	}
	if err != nil {
		return s, err
	}
	if err := json.Unmarshal(data, &s); err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	mesh := decomp.Mesh{Cells: s.Cells, Upper: [3]float64{1, 1, 1}}
	if len(s.Ranks) == 0 || s.Ranks[0] < 1 || !slices.IsSorted(s.Ranks) ||
		s.Repeats < 1 || s.WarmUps < 0 || max(s.Repeats, s.WarmUps) > MostRuns || mesh.Validate() != nil {
		return s, fmt.Errorf("%s is damaged: it needs cells, ranks and repeats", path)
	}
	return s, nil
}
