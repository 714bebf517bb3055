//go:build slow

package solver

import (
	"testing"
)

func TestCT5FinishesManyExtremeTubes(t *testing.T) { finishExtremeTubes(t, 4000) }

func TestCT5FinishesManyExtremeBlasts(t *testing.T) { finishExtremeBlasts(t, 200) }

func TestManySlowShocksLeaveNoRipples(t *testing.T) { requireNoRipples(t, 150) }

func TestCT5BeatsES5OnManyRandomTubes(t *testing.T) { beatES5OnRandomTubes(t, 100) }
