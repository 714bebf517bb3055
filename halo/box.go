package halo

// run is a stretch of cells along one axis, which shows cells of one patch.
type run struct {
	to, from, count int
	step            int    // between the cells shown: 1, -1 in a mirror, 0 past an open side
	flips           uint64 // a bit for each field that changes sign
}

// box is a run along each axis.
type box [3]run

func (b *box) cellCount() int { return b[0].count * b[1].count * b[2].count }
func (b *box) flips() uint64  { return b[0].flips ^ b[1].flips ^ b[2].flips }

// view is how the values of a box lie in a slice.
type view struct {
	values             []float64
	first, fieldStride int
	stride             [3]int
}

// shown, filled and packed find the box in its source, in its target and in a message.
func (b *box) shown(g *Grid, field int) view {
	v := view{values: g.values, first: g.origin + field*g.fieldStride, fieldStride: g.fieldStride}
	for axis := range b {
		v.first, v.stride[axis] = v.first+b[axis].from*g.stride[axis], b[axis].step*g.stride[axis]
	}
	return v
}

func (b *box) filled(g *Grid, field int) view {
	return view{g.values, g.origin + b[0].to + b[1].to*g.stride[1] + b[2].to*g.stride[2] + field*g.fieldStride, g.fieldStride, g.stride}
}

func (b *box) packed(message []float64, fields int) view {
	row := b[0].count * fields
	return view{message, 0, b[0].count, [3]int{1, row, row * b[1].count}}
}

// copy negates the fields whose bits are set in flips.
func (b *box) copy(fields int, to, from view, flips uint64) {
	n, step := b[0].count, from.stride[0]
	if n == narrow && step == 1 && flips == 0 {
		b.copyNarrow(fields, to, from)
		return
	}
	for k := range b[2].count {
		for j := range b[1].count {
			at, source := to.first+j*to.stride[1]+k*to.stride[2], from.first+j*from.stride[1]+k*from.stride[2]
			for field := range fields {
				line := to.values[at : at+n]
				if flipped := flips>>field&1 != 0; step == 1 && !flipped {
					copy(line, from.values[source:])
				} else {
					sign := float64(1 - 2*int(flips>>field&1))
					for i := range line {
						line[i] = sign * from.values[source+i*step]
					}
				}
				at, source = at+to.fieldStride, source+from.fieldStride
			}
		}
	}
}

// narrow is the depth of CT5's ghost layers.
const narrow = 5

// copyNarrow serves the layers across x, whose rows are too short to be worth a call each.
func (b *box) copyNarrow(fields int, to, from view) {
	for k := range b[2].count {
		for j := range b[1].count {
			at, source := to.first+j*to.stride[1]+k*to.stride[2], from.first+j*from.stride[1]+k*from.stride[2]
			for range fields {
				dst, src := (*[narrow]float64)(to.values[at:]), (*[narrow]float64)(from.values[source:])
				dst[0], dst[1], dst[2], dst[3], dst[4] = src[0], src[1], src[2], src[3], src[4]
				at, source = at+to.fieldStride, source+from.fieldStride
			}
		}
	}
}
