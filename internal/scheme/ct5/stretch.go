package ct5

import "rmhd/internal/kernel/row"

// stretch is n places of a row, from its place first on.
type stretch struct{ first, n int }

// findStretches appends the stretches in which one of two rows is not zero. They
// are made of whole vectors, so a kernel that runs on one never writes into the next.
func findStretches(found []stretch, n int, left, right row.Row[float64]) []stretch {
	for first := 0; first < n; first += row.Lanes {
		if anyBits(left.Shift(first))|anyBits(right.Shift(first)) == 0 {
			continue
		}
		size := min(row.Lanes, n-first)
		if last := len(found) - 1; last >= 0 && found[last].first+found[last].n == first {
			found[last].n += size
		} else {
			found = append(found, stretch{first, size})
		}
	}
	return found
}

// anyBits is 0 if the first vector of a row holds only zeros, of either sign.
func anyBits(r row.Row[float64]) uint64 {
	v := (*[row.Lanes]uint64)(r.Pointer())
	return (v[0] | v[1] | v[2] | v[3] | v[4] | v[5] | v[6] | v[7]) << 1
}
