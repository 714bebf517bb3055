//go:build slow

package solver

import "testing"

func TestMovingLevelsConserveOnLargerMeshes(t *testing.T) {
	requireMovingLevelsToConserve(t, [][]int{{1, 16, 24}, {16, 16, 16}})
}

func TestAnAlfvenWaveCrossesAPatchAtHighOrderOnFinerMeshes(t *testing.T) {
	for _, field := range []float64{1, 10, 30} {
		requireHighOrder(t, 2, field, 2, 0.25, 16, 32, 64)
		requireHighOrder(t, 3, field, 2, 0.1, 16, 32)
	}
	requireHighOrder(t, 2, 100, 5, 0.25, 32, 64)
}

func TestManyRefinedExtremeTubesFinish(t *testing.T)             { finishRefinedTubes(t, 600) }
func TestManyRefinedExtremeBlastsFinish(t *testing.T)            { finishRefinedBlasts(t, 60) }
func TestNoiseDecaysAtTheBoundariesOfLevelsForLong(t *testing.T) { requireNoiseToDecay(t, 40) }
