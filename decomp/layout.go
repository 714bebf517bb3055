package decomp

import "fmt"

// Layout is a mesh cut into a Cartesian grid of blocks, one for each rank. Ranks count along x first.
// A rank reads and writes its block. It computes on patches, which by default are the same boxes.
type Layout struct {
	Mesh  Mesh
	Ranks [3]int
}

// Split cuts the mesh into one block for each of the ranks, each at least ghost
// cells thick wherever it has a neighbour. A non-zero entry of wanted fixes the
// number of blocks along that axis; the rest is chosen for the least halo.
func Split(mesh Mesh, ranks, ghost int, wanted [3]int) (Layout, error) {
	if ranks < 1 {
		return Layout{}, fmt.Errorf("%d ranks: it needs at least 1", ranks)
	}
	if grid, ok := leastHalo(mesh, ranks, ghost, wanted); ok {
		return Layout{Mesh: mesh, Ranks: grid}, nil
	}
	fixed, free := 1, false
	for axis, n := range wanted {
		fixed *= max(n, 1)
		free = free || n == 0 && mesh.Active(axis)
	}
	if ranks%fixed != 0 || !free && fixed != ranks {
		return Layout{}, fmt.Errorf("a layout of %s blocks does not fit %d ranks", shape(wanted), ranks)
	}
	most := 1
	for axis := range 3 {
		most *= mostBlocks(mesh, axis, ghost)
	}
	subject := fmt.Sprintf("%d ranks", ranks)
	if wanted != [3]int{} {
		subject = fmt.Sprintf("a layout of %s blocks", shape(wanted))
	}
	hint := fmt.Sprintf("the largest rank count that fits is %d", most)
	if fits(mesh, ranks, ghost) {
		hint = "another layout of the same ranks fits, so leave the choice open"
	} else if ranks < most {
		nearest := ranks
		for !fits(mesh, nearest, ghost) {
			nearest--
		}
		hint += fmt.Sprintf(", and the largest up to %d is %d", ranks, nearest)
	}
	least := fmt.Sprintf("the halo of %d cells", ghost)
	if ghost <= 1 {
		least = "one cell"
	}
	return Layout{}, fmt.Errorf("%s would cut %s cells into blocks thinner than %s: %s", subject, shape(mesh.Cells), least, hint)
}

func fits(mesh Mesh, ranks, ghost int) bool {
	_, ok := leastHalo(mesh, ranks, ghost, [3]int{})
	return ok
}

func mostBlocks(mesh Mesh, axis, ghost int) int {
	return max(1, mesh.Cells[axis]/max(ghost, 1))
}

// leastHalo tries every factorisation of ranks. Ties keep x whole, because
// long rows suit the vector kernels.
func leastHalo(mesh Mesh, ranks, ghost int, wanted [3]int) (best [3]int, found bool) {
	allowed := func(axis, n int) bool {
		return n <= mostBlocks(mesh, axis, ghost) && (wanted[axis] == 0 || wanted[axis] == n)
	}
	var least float64
	factors := divisors(ranks)
	for _, nx := range factors {
		for _, ny := range factors {
			if ranks%(nx*ny) != 0 {
				continue
			}
			grid := [3]int{nx, ny, ranks / (nx * ny)}
			if !allowed(0, grid[0]) || !allowed(1, grid[1]) || !allowed(2, grid[2]) {
				continue
			}
			area := 0.0
			for axis, n := range grid {
				area += float64(n-1) * float64(mesh.CellCount()/mesh.Cells[axis])
			}
			if !found || area < least {
				best, least, found = grid, area, true
			}
		}
	}
	return best, found
}

// divisors returns the divisors of n in rising order.
func divisors(n int) []int {
	var small []int
	for d := 1; d*d <= n; d++ {
		if n%d == 0 {
			small = append(small, d)
		}
	}
	all := small
	for i := len(small) - 1; i >= 0; i-- {
		if small[i]*small[i] != n {
			all = append(all, n/small[i])
		}
	}
	return all
}

// shape prints sizes as "4 x 2", without trailing absent directions.
func shape(n [3]int) string {
	switch {
	case n[2] > 1:
		return fmt.Sprintf("%d x %d x %d", n[0], n[1], n[2])
	case n[1] > 1:
		return fmt.Sprintf("%d x %d", n[0], n[1])
	}
	return fmt.Sprint(n[0])
}

// Block returns the cells of a rank. Sizes differ by at most one cell along
// each axis, and rank 0 has the largest block.
func (l Layout) Block(rank int) Block { return Block{Size: l.Mesh.Cells}.part(rank, l.Ranks) }

// Neighbor returns the rank below (side 0) or above (side 1) along the axis.
// At the edge of the mesh it wraps round, and says so.
func (l Layout) Neighbor(rank, axis, side int) (neighbor int, wrapped bool) {
	at := Unflatten(rank, l.Ranks)
	next := at[axis] + 2*side - 1
	at[axis] = (next + l.Ranks[axis]) % l.Ranks[axis]
	return Flatten(at, l.Ranks), at[axis] != next
}
