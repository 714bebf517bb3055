package halo

import "rmhd/internal/platform/row"

// Shape lays out the fields of one box, with its ghost cells, in a flat slice.
// The fields of one row along x lie next to each other.
type Shape struct {
	// Size and Ghost count the cells and the ghost layers along each axis.
	Size, Ghost [3]int
	Fields      int
	// IsStacked puts each field whole after the last, with no gaps between its rows. Such a shape has no ghost cells.
	IsStacked bool
}

// Apart returns the distance between the fields of a stacked shape, which leaves room for a vector to overrun.
func (s Shape) Apart() int { return roundUp(s.Size[0]*s.Size[1]*s.Size[2], row.Lanes) + row.Lanes }

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// rowLength returns the room for one field of one row. Rows start on a whole vector. Their
// length avoids the multiples of a large power of two, which put the fields in few sets of the cache.
func (s Shape) rowLength() int {
	const crowded = 16 * row.Lanes
	stride := roundUp(s.Ghost[0], row.Lanes) + roundUp(s.Size[0]+s.Ghost[0], row.Lanes)
	if stride%crowded == 0 {
		stride += row.Lanes
	}
	return stride
}

// Len returns the length of the slice, with room for a vector to overrun the last row.
func (s Shape) Len() int {
	if s.IsStacked {
		return s.Apart() * s.Fields
	}
	return s.rowLength()*s.Fields*(s.Size[1]+2*s.Ghost[1])*(s.Size[2]+2*s.Ghost[2]) + 2*row.Lanes
}

// Grid holds the fields of one box of cells.
type Grid struct {
	Shape
	values              []float64
	origin, fieldStride int
	stride              [3]int
}

// NewGrid returns a grid of zeros.
func NewGrid(shape Shape) *Grid { return GridIn(row.Aligned(shape.Len()), shape) }

// GridIn lays a grid in the first shape.Len() numbers of some memory that starts on a cache line.
func GridIn(memory []float64, shape Shape) *Grid {
	if shape.IsStacked {
		g := Dense(memory[:shape.Len()], shape.Size)
		g.Shape, g.fieldStride = shape, shape.Apart()
		return g
	}
	g := &Grid{Shape: shape, values: memory[:shape.Len()], fieldStride: shape.rowLength()}
	rowStride := g.fieldStride * shape.Fields
	g.stride = [3]int{1, rowStride, rowStride * (shape.Size[1] + 2*shape.Ghost[1])}
	g.origin = roundUp(shape.Ghost[0], row.Lanes) + shape.Ghost[1]*g.stride[1] + shape.Ghost[2]*g.stride[2]
	return g
}

// Dense views the values of a box, x fastest and with no gaps, as a grid of one field. It is not fit for kernels.
func Dense(values []float64, size [3]int) *Grid {
	return &Grid{Shape: Shape{Size: size, Fields: 1}, values: values, stride: [3]int{1, size[0], size[0] * size[1]}}
}

// Field views one field as a grid of its own.
func (g *Grid) Field(field int) *Grid {
	one := *g
	one.Fields, one.origin = 1, g.origin+field*g.fieldStride
	return &one
}

// From returns the values of a field from a cell onwards along x. The first
// cell of the box is (0, 0, 0).
func (g *Grid) From(cell [3]int, field int) []float64 {
	return g.values[g.origin+cell[0]+cell[1]*g.stride[1]+cell[2]*g.stride[2]+field*g.fieldStride:]
}

// FieldStride returns the distance between the fields of a cell.
func (g *Grid) FieldStride() int { return g.fieldStride }

// Stride returns the distance between neighbouring cells along an axis.
func (g *Grid) Stride(axis int) int { return g.stride[axis] }

// Clear sets every value to zero.
func (g *Grid) Clear() { clear(g.values) }
