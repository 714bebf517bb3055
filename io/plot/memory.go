package plot

import (
	"fmt"

	"rmhd/internal/platform/machine"
)

// requireMemory refuses a sheet that will not fit, before its maps are resampled.
func (s *sheet) requireMemory(panels int) error {
	// Both were measured on a square map with its colour bar.
	const panelSquareInches, pixelBytes = 48, 14
	dpi := float64(s.dpi) * float64(s.scale)
	if err := machine.NodeMemory().Require("the picture", int64(float64(panels)*panelSquareInches*dpi*dpi*pixelBytes)); err != nil {
		return fmt.Errorf("%w: lower the resolution, or draw fewer panels", err)
	}
	return nil
}
