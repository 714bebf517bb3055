package reader

// What a field's reader holds for each cell of a band, beyond the values that it returns.
const (
	stateBytes = 72  // the primitive variables, and the one that is being read
	curlBytes  = 160 // the derivatives, and the cells and weights of their stencils
	// refiningBytes is for the coarser values and the passes that interpolate them, and for the granules that are read.
	refiningBytes = 120
	// solverBytes is for each cell of a window instead.
	solverBytes = 550
)

// bandBytes returns the size of a band of the mesh whose cells take so much each.
func (s *Snapshot) bandBytes(perCell int) int64 {
	return int64(perCell) * int64(min(s.Mesh.CellCount(), BandCells))
}

// ReadingBytes bounds the memory that it takes to hold a band of each field at once.
func (s *Snapshot) ReadingBytes(fields ...Field) (bytes int64) {
	for _, f := range fields {
		bytes += s.bandBytes(8) + f.workBytes
	}
	if s.depth > 0 {
		bytes += s.bandBytes(refiningBytes)
	}
	return bytes
}
