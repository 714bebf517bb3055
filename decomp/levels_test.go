package decomp

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// randomLevels refines each brick of each level by chance.
func randomLevels(t *testing.T, cells [3]int, finest int, random *rand.Rand) *Levels {
	mesh := Mesh{Cells: cells, Upper: [3]float64{1, 1, 1}}
	var granules [][][3]int
	for level := 0; ; level++ {
		l, err := NewLevels(mesh, granules)
		if err != nil {
			t.Fatal(err)
		}
		if level == finest {
			return l
		}
		granules = append(granules, nil)
		for brick := range (Block{Size: l.Bricks(level)}).Cells() {
			if l.Holds(level, brick) && random.IntN(2) == 0 {
				granules[level] = append(granules[level], brick)
			}
		}
	}
}

func TestSharesHoldEachBrickOnceAndEachRanksGranulesInOneRun(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, cells := range [][3]int{{200, 1, 1}, {40, 24, 1}, {1, 32, 56}, {24, 16, 16}} {
		l := randomLevels(t, cells, 3, random)
		for _, ranks := range []int{1, 3, 7} {
			shares, uncovered := l.Share(ranks), 0
			owners := map[[4]int]int{}
			for _, p := range shares.Patches {
				for brick := range p.InBricks().Cells() {
					key := [4]int{brick[0], brick[1], brick[2], p.Level}
					if _, isTaken := owners[key]; isTaken || !l.Holds(p.Level, brick) {
						t.Fatalf("%v: patch %+v holds brick %v wrongly", cells, p, brick)
					}
					if owners[key] = p.Rank; !l.Covers(p.Level, brick) {
						uncovered += l.Box(brick, Brick).CellCount()
					}
				}
			}
			if uncovered != l.Uncovered() {
				t.Errorf("%v: the patches have %d uncovered cells of %d", cells, uncovered, l.Uncovered())
			}
			for level := 1; level <= l.Finest(); level++ {
				for rank := range ranks {
					first, count := shares.Granules(level, rank)
					for _, g := range l.Granules(level)[first : first+count] {
						if b := BrickOf(l.Box(g, Granule).Start); owners[[4]int{b[0], b[1], b[2], level}] != rank {
							t.Fatalf("%v: granule %v of level %d is not rank %d's", cells, g, level, rank)
						}
					}
				}
			}
			if spread := slices.Max(shares.Loads) - slices.Min(shares.Loads); spread > 2*l.Box([3]int{}, Granule).CellCount() {
				t.Errorf("%v: the loads are %v", cells, shares.Loads)
			}
		}
	}
}

func TestLevelsAreRefusedWithTheirCause(t *testing.T) {
	mesh := Mesh{Cells: [3]int{100, 1, 30}, Upper: [3]float64{1, 1, 1}}
	fit := Mesh{Cells: [3]int{16, 16, 1}, Upper: [3]float64{1, 1, 1}}
	_, stray := NewLevels(fit, [][][3]int{{{0, 0, 0}}, {{2, 0, 0}}})
	for want, err := range map[string]error{"104 x 1 x 32": mesh.CheckLevels(1), "0 to 12": fit.CheckLevels(13), "does not lie on": stray} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestARefinedStretchFollowsItsMap(t *testing.T) {
	base, err := Mesh{Cells: [3]int{32, 1, 1}, Lower: [3]float64{1}, Upper: [3]float64{math.Exp(2), 1, 1}}.Stretched(0, func(s float64) float64 { return math.Exp(2 * s) })
	if err != nil {
		t.Fatal(err)
	}
	fine := base.Refined(1).Refined(4)
	if err := fine.Validate(); err != nil || fine != base.Refined(5) || fine.Face(0, 32*7) != base.Face(0, 7) {
		t.Fatalf("the faces differ, or: %v", err)
	}
	for i := range fine.Cells[0] {
		want := math.Exp((2*float64(i) + 1) / 1024)
		if !(math.Abs(fine.Center(0, i)/want-1) < 1e-13 && math.Abs(fine.Width(0, i)/want*512-1) < 1e-10) {
			t.Fatalf("cell %d lies at %v, not %v, and is %v wide", i, fine.Center(0, i), want, fine.Width(0, i))
		}
	}
}
