package preflight

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/physics"
	"rmhd/solver"
)

const (
	// An inlet that changes is looked at after each of so many parts of the run.
	moments = 16
	// fewSamples bounds the cells of the initial data that are looked at, since each may open a file.
	fewSamples = 32
	// negligible is the part of |v| |B| below which an electric field counts as none.
	negligible = 1e-3
)

func timeOf(c *casefile.Case, moment int) float64 {
	return c.Problem.StartTime + c.Duration()*float64(moment)/moments
}

func sideName(axis, side int) string { return decomp.AxisName(axis) + "_" + decomp.SideName(side) }

// CheckInlets refuses an inlet whose field could not enter without a divergence, if the scheme allows none.
func CheckInlets(c *casefile.Case) error {
	p := &c.Problem
	for axis := range p.Inlets {
		for side, inlet := range p.Inlets[axis] {
			if inlet.State == nil || p.Boundaries[axis][side] == halo.Conductor || !p.Scheme.Traits().KeepsDivB {
				continue
			}
			if err := checkInlet(c, axis, side); err != nil {
				return fmt.Errorf("inflow.%s: %w", sideName(axis, side), err)
			}
		}
	}
	return nil
}

func checkInlet(c *casefile.Case, axis, side int) error {
	// Until an electric field has lain in the side, the flux through it is the initial one.
	keepsFlux := true
	for moment := range moments + 1 {
		m := sampleMouth(&c.Problem, axis, side, timeOf(c, moment))
		err := m.checkClosure()
		keepsFlux = keepsFlux && !m.hasElectricField()
		if err == nil && (keepsFlux || moment == 0) {
			err = m.checkFlux(c)
		}
		if err != nil || m.inlet.Steady {
			return err
		}
	}
	return nil
}

// mouth is an inlet at one time, on a lattice of its first ghost cells.
type mouth struct {
	mesh       decomp.Mesh
	inlet      solver.Inlet
	axis, side int
	size       [3]int
	samples    []mouthSample
	// strongest is the largest |v| |B|.
	strongest float64
}

type mouthSample struct {
	site   solver.Site
	isOpen bool
	b, e   physics.Vec3
}

func sampleMouth(p *solver.Problem, axis, side int, time float64) *mouth {
	const most = 1 << 16
	layer := place.Layer(p.Mesh, axis, side, -1)
	m := &mouth{mesh: p.Mesh, inlet: p.Inlets[axis][side], axis: axis, side: side, size: shrink(layer.Size, most)}
	for cell := range lattice(layer, most) {
		s := mouthSample{site: p.Mesh.Site(cell, time)}
		if s.isOpen = m.inlet.Where == nil || m.inlet.Where(s.site); s.isOpen {
			state := m.inlet.State(s.site)
			s.b, s.e, m.strongest = state.B, state.B.Cross(state.V), max(m.strongest, norm(state.B)*norm(state.V))
		} else if p.Boundaries[axis][side] == halo.Inflow {
			state := p.Initial(s.site)
			s.e = state.B.Cross(state.V)
		}
		m.samples = append(m.samples, s)
	}
	return m
}

func (m *mouth) tangents() []int { return []int{(m.axis + 1) % 3, (m.axis + 2) % 3} }

// hasElectricField looks for one that could change the flux through the side.
func (m *mouth) hasElectricField() bool {
	for _, k := range m.tangents() {
		isLarge := func(s mouthSample) bool { return math.Abs(s.e[k]) > negligible*m.strongest }
		if m.mesh.Active(3-m.axis-k) && slices.ContainsFunc(m.samples, isLarge) {
			return true
		}
	}
	return false
}

// checkFlux compares the normal field with the mesh's. A nozzle that has none takes the mesh's.
func (m *mouth) checkFlux(c *casefile.Case) error {
	threaded := slices.DeleteFunc(slices.Clone(m.samples), func(s mouthSample) bool { return s.b[m.axis] == 0 })
	strength := 0.0
	for _, s := range threaded {
		strength = max(strength, norm(s.b))
	}
	for group := range slices.Chunk(threaded, len(threaded)/fewSamples+1) {
		s, inwards := group[0], 1-2*m.side
		first, isRead := initialField(c, decomp.Moved(s.site.Cell, m.axis, inwards))
		second, _ := initialField(c, decomp.Moved(s.site.Cell, m.axis, 2*inwards))
		given, own := s.b[m.axis], first[m.axis]
		allowed := 0.03*max(math.Abs(given), math.Abs(own)) + noticeable*strength + 2*math.Abs(second[m.axis]-own)
		if isRead && math.Abs(given-own) > allowed {
			return fmt.Errorf("its B%d is %.3g at %s and t = %.3g, but the initial field beside it has %.3g. No flux through a side can be "+
				"made without a divergence: give [initial] a field that threads the inflow, with the same B%[1]d or vector potential",
				m.axis+1, given, m.where(s), s.site.T, own)
		}
	}
	return nil
}

func (m *mouth) where(s mouthSample) string { return place.Name(m.mesh, s.site.X, s.site.Y, s.site.Z) }

// checkClosure refuses a nozzle that brings in field lines which end at its lip. Their flux would pile up there.
func (m *mouth) checkClosure() error {
	for _, along := range m.tangents() {
		starts := decomp.Block{Size: m.size}
		starts.Size[along] = 1
		for start := range starts.Cells() {
			var row []mouthSample
			for i := range m.size[along] {
				row = append(row, m.samples[decomp.Flatten(decomp.Moved(start, along, i), m.size)])
			}
			if s := m.looseEnd(row, along); s != nil {
				return fmt.Errorf("at %s and t = %.3g, the nozzle brings in field lines that cross its beam and end at its lip. Make v and B "+
					"parallel there, or give a field across the beam that closes within it: a toroidal one, or one along an absent direction",
					m.where(*s), s.site.T)
			}
		}
	}
	return nil
}

// looseEnd looks along a row. In 2D the electric field must not jump at a lip. In 3D the nozzle must add no voltage from lip to lip.
func (m *mouth) looseEnd(row []mouthSample, along int) *mouthSample {
	// A row of a few cells cannot tell, since a round lip is a staircase.
	const fewest, mostVoltage = 6, 0.5
	other := 3 - m.axis - along
	var voltage, size float64
	var beside physics.Vec3
	from := len(row) // the first open cell after a lip
	for i := 1; i < len(row); i++ {
		inner, outer := &row[i-1], &row[i]
		if outer.isOpen {
			inner, outer = outer, inner
		}
		switch cells := float64(i - from); {
		case !inner.isOpen || outer.isOpen:
		case !m.mesh.Active(other) && math.Abs(inner.e[other]-outer.e[other]) > negligible*m.strongest:
			return inner
		case row[i].isOpen:
			from, voltage, size, beside = i, 0, 0, outer.e
		case m.mesh.Active(other) && cells >= fewest && math.Abs(voltage) > mostVoltage*size+negligible*m.strongest*cells:
			return inner
		}
		e := row[i].e.Minus(beside)
		voltage, size = voltage+e[along], size+math.Hypot(e[along], e[other])
	}
	return nil
}
