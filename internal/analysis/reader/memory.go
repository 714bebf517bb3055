package analysis

import "rmhd/internal/platform/machine"

// What a field's reader holds for each cell of a band, beyond the values that it returns.
const (
	stateBytes = 72  // the primitive variables, and the one that is being read
	curlBytes  = 160 // the derivatives, and the cells and weights of their stencils
	// solverBytes is for each cell of a window instead.
	solverBytes = 550
)

// bandBytes returns the size of a band of the mesh whose cells take so much each.
func (s *Snapshot) bandBytes(perCell int) int64 {
	return int64(perCell) * int64(min(s.Mesh.CellCount(), bandCells))
}

// readingBytes bounds the memory that it takes to hold a band of each field at once.
func (s *Snapshot) readingBytes(fields ...field) (bytes int64) {
	for _, f := range fields {
		bytes += s.bandBytes(8) + f.workBytes
	}
	return bytes
}

// requireMemory refuses a figure whose fields cannot be computed in the memory that there is.
func (sc *scene) requireMemory() error {
	if sc.isAfforded {
		return nil
	}
	var bytes int64
	for _, s := range sc.shots {
		bytes += s.readingBytes(s.fields...)
	}
	sc.isAfforded = true
	return machine.NodeMemory().Require("drawing these fields", bytes)
}
