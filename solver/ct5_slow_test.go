//go:build slow

package solver

import "testing"

func TestCT5FinishesManyExtremeTubes(t *testing.T) { finishExtremeTubes(t, 4000) }

func TestCT5FinishesManyExtremeBlasts(t *testing.T) { finishExtremeBlasts(t, 200) }
