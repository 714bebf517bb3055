package halo

// Boundary is the condition on one side of the mesh.
type Boundary string

// The kinds of boundary.
const (
	Periodic Boundary = "periodic"
	Outflow  Boundary = "outflow" // ghost cells repeat the last cell
	Inflow   Boundary = "inflow"  // ghost cells hold a given state
	Reflect  Boundary = "reflect" // a conducting wall: the normal velocity and normal field change sign
)
