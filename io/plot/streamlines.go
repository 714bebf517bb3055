package plot

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Lengths on the page, in points.
const (
	lineSpacing = 13.0              // a line starts no nearer than this to another
	lineGap     = 0.3 * lineSpacing // and ends when it comes this near
	lineStep    = 0.5
)

// tracer places lines after Jobard and Lefer (1997): each runs until it closes,
// leaves the map or nears a line.
type tracer struct {
	*pageField
	// marks holds the points of all lines, in squares of side lineSpacing.
	marks map[[2]int][]mark
	line  int // the one being traced
}

// mark is a point of a line, some steps from its seed.
type mark struct {
	at         vg.Point
	line, step int
}

// streamlines returns evenly spread lines of the field.
func (f *pageField) streamlines() (lines [][]vg.Point) {
	t := tracer{pageField: f, marks: map[[2]int][]mark{}}
	for _, seed := range t.seeds() {
		if t.near(seed, lineSpacing, func(mark) bool { return true }) {
			continue
		}
		if line := t.through(seed); line != nil {
			lines = append(lines, line)
		}
	}
	return lines
}

// seeds lists places to start from, those with the strongest vector first.
func (t *tracer) seeds() (seeds []vg.Point) {
	const pitch = lineSpacing / 6
	rank := map[vg.Point]float64{}
	for y := vg.Length(pitch / 2); y < t.size.Y; y += pitch {
		for x := vg.Length(pitch / 2); x < t.size.X; x += pitch {
			p := vg.Point{X: x, Y: y}
			if _, strength := t.direction(p); strength > startStrength*t.typical {
				// Rounding keeps noise from shuffling the seeds of a uniform field.
				seeds, rank[p] = append(seeds, p), math.Round(8*math.Log(strength/t.typical))
			}
		}
	}
	slices.SortStableFunc(seeds, func(a, b vg.Point) int { return cmp.Compare(rank[b], rank[a]) })
	return seeds
}

// through returns the line through a seed, or nil if it is too short to show.
func (t *tracer) through(seed vg.Point) []vg.Point {
	t.line++
	line, closed := t.follow(seed, 1)
	if !closed {
		back, _ := t.follow(seed, -1)
		slices.Reverse(back)
		line = append(back, line[1:]...)
	}
	if float64(len(line))*lineStep < 2*lineSpacing {
		for _, p := range line {
			t.marks[square(p)] = slices.DeleteFunc(t.marks[square(p)], func(m mark) bool { return m.line == t.line })
		}
		return nil
	}
	return line
}

// follow goes from the seed with the vector (sense 1) or against it (-1).
func (t *tracer) follow(seed vg.Point, sense int) (line []vg.Point, closed bool) {
	heading, _ := t.direction(seed)
	line = []vg.Point{seed}
	longest := int(t.size.X * t.size.Y / (lineGap * lineStep))
	for p, step := seed, 0; len(line) < longest; step += sense {
		t.marks[square(p)] = append(t.marks[square(p)], mark{p, t.line, step})
		next, ok := t.advance(p, vg.Length(sense)*lineStep)
		if !ok || next.X < 0 || next.Y < 0 || next.X > t.size.X || next.Y > t.size.Y {
			break
		}
		line = append(line, next)
		miss := next.Sub(seed)
		if sense > 0 && p.Sub(seed).Dot(heading) < 0 && miss.Dot(heading) >= 0 && distance(miss) < lineGap {
			// Spreading the small miss over the whole loop leaves no kink.
			for i := range line {
				line[i] = line[i].Sub(miss.Scale(vg.Length(i) / vg.Length(len(line)-1)))
			}
			line[len(line)-1] = seed
			return line, true
		}
		if closing := sense > 0 && miss.Dot(heading) < 0 && distance(miss) < 2*lineGap; !closing && t.blocked(next, step) {
			break
		}
		p = next
	}
	return line, false
}

// advance takes a midpoint step. It fails where the vector vanishes or turns back.
func (t *tracer) advance(p vg.Point, length vg.Length) (vg.Point, bool) {
	first, strength := t.direction(p)
	middle, _ := t.direction(p.Add(first.Scale(length / 2)))
	next := p.Add(middle.Scale(length))
	last, _ := t.direction(next)
	return next, strength > endStrength*t.typical && first.Dot(middle) > 0 && first.Dot(last) > 0
}

// blocked reports whether the present line must end at p, which it reaches at that step.
func (t *tracer) blocked(p vg.Point, step int) bool {
	const recent = 2 * lineSpacing / lineStep
	return t.near(p, lineGap, func(m mark) bool { return m.line != t.line || math.Abs(float64(m.step-step)) > recent })
}

// near reports whether a mark that counts lies within reach of p.
func (t *tracer) near(p vg.Point, reach vg.Length, counts func(mark) bool) bool {
	home := square(p)
	for n := range 9 {
		for _, m := range t.marks[[2]int{home[0] + n%3 - 1, home[1] + n/3 - 1}] {
			if apart := m.at.Sub(p); apart.Dot(apart) < reach*reach && counts(m) {
				return true
			}
		}
	}
	return false
}

func square(p vg.Point) [2]int { return [2]int{int(p.X / lineSpacing), int(p.Y / lineSpacing)} }

func distance(p vg.Point) float64 { return math.Hypot(float64(p.X), float64(p.Y)) }
