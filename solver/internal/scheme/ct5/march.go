package ct5

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/scheme"
)

// march is the way through one strip of a tile, from slab to slab along its last axis. In 1D and 2D the strip is the tile.
type march struct {
	axis int
	size [3]int
	// rowWords is the distance between the rows of a plane.
	rowWords int
	// follows and isFollowed say whether the tile has other strips before and after this one.
	follows, isFollowed bool
}

// Sweep marches through the tile.
func (r *room) Sweep(task scheme.Task) {
	r.Task = task
	if r.enter(task.Patch); r.dims == 3 {
		r.marchStrips(task.Tile)
	} else {
		r.marchThrough(task.Tile)
	}
}

// marchThrough moves every pass on by one slab at each step, so what it reads has just been written, and is still in cache.
func (r *room) marchThrough(strip decomp.Block) {
	r.origin, r.march.size = strip.Start, r.frame.turned(strip.Size)
	r.findRegisters()
	if r.grid != nil {
		r.grid.moveTo(r.frame.turned(strip.Start))
	}
	for _, s := range r.passes {
		r.march.begin(s)
	}
	unpack, axis := r.passes[0], r.march.axis
	for finished := -unpack.spans[axis].below - unpack.ahead(axis); finished < r.march.size[axis]; finished++ {
		r.wish(finished+unpack.ahead(axis)+1, finished)
		for _, s := range r.passes {
			r.march.step(s, finished)
		}
	}
}

// begin takes the taps of a pass to the start of the strip.
func (m *march) begin(s *pass) {
	if s.start = (at{-s.lead, -s.spans[1].below, -s.spans[2].below}); m.follows {
		s.start.y += s.spared
	}
	for i, t := range s.taps {
		first := at{s.start.x + t.steps.x, s.start.y + t.steps.y, s.start.z + t.steps.z}
		s.cursors[i].Start(row.Part[float64](t.first, t.field).Shift(first.x+(reach+first.y)*m.rowWords), t.offsetOf(first.along(m.axis)))
	}
	row.Advance(s.cursors[len(s.moving):])
}

// step runs a pass on its slab, for a finished one, once it has begun.
func (m *march) step(s *pass, finished int) {
	slab, n := finished+s.ahead(m.axis), s.lead+m.size[0]+s.spans[0].above
	done, left := slab+s.spans[m.axis].below, m.size[m.axis]+s.spans[m.axis].above-slab
	if done < 0 || left <= 0 {
		return
	}
	row.Advance(s.moving)
	if height := s.heights[m.axis]; height > 1 && done%height != 0 {
		return
	}
	s.wanted = min(s.heights[m.axis], left)
	if m.axis == 1 {
		s.run(at{s.start.x, slab, 0}, n)
		return
	}
	rows := m.size[1] + s.spans[1].above - s.start.y
	if s.seam != nil && m.follows {
		s.seam.restore(slab-s.start.z, m.rowWords)
	}
	m.runPlane(s, at{s.start.x, s.start.y, slab}, n, rows)
	if s.seam != nil && m.isFollowed {
		s.seam.save(slab-s.start.z, rows, m.rowWords)
	}
}

func (m *march) runPlane(s *pass, p at, n, rows int) {
	if s.isBlind {
		s.run(p, (rows-1)*m.rowWords+n)
		return
	}
	height, done := s.heights[1], 0
	for ; done < rows; done += height {
		s.wanted = min(height, rows-done)
		s.run(p.moved(1, done), n)
		row.Shift(s.cursors, height*m.rowWords)
	}
	row.Shift(s.cursors, -done*m.rowWords)
}
