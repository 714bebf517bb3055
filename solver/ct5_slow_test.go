//go:build slow

package solver

import (
	"slices"
	"testing"
)

func TestCT5FinishesManyExtremeTubes(t *testing.T) { finishExtremeTubes(t, 4000) }

func TestCT5FinishesManyExtremeBlasts(t *testing.T) { finishExtremeBlasts(t, 200) }

func TestManySlowShocksLeaveNoRipples(t *testing.T) {
	if plain := variations(t, 150, false); !(slices.Max(plain) <= 1.2) {
		t.Errorf("p varies by %.3f times the true amount", plain)
	}
	// In a strong field the other waves of a collision can add more: docs/method.md, "Limits".
	if ratios := variations(t, 150, true); !(ratios[147] <= 1.2 && slices.Max(ratios) < 1.35) {
		t.Errorf("in a field, p varies by %.3f times the true amount", ratios)
	}
}

func TestCT5BeatsES5OnManyRandomTubes(t *testing.T) { beatES5OnRandomTubes(t, 100) }
