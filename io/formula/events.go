package formula

import "math"

// Events finds the times at which formulas switch at one site, and those at which they may have a narrow peak:
// where one of their terms passes zero, or a sine turns. A flash such as exp(-((t-1)/w)^2) peaks at such a time.
type Events struct {
	// program has two outputs, which are constant between the switches and between the other events.
	program *Program
	site    Inputs
}

// Events returns those of some terms, or nil if they have none. Parts that depend on the state or on noise have none.
func (s *Scope) Events(site Inputs, terms ...Term) (*Events, error) {
	var marks [2]Term
	for kind := range marks {
		marks[kind] = s.Constant(0)
	}
	for term, isNeeded := range s.needed(terms) {
		if n := s.nodes[term]; isNeeded && n.operation != "" && s.Uses(Term(term), T) && n.inputs&(stateBit|1<<Cell) == 0 {
			for kind, piece := range s.pieces(Term(term)) {
				// A hash keeps two changes from cancelling, and a NaN from hiding the others.
				marks[kind] = s.apply("+", marks[kind], s.apply("noise", piece, s.Constant(float64(term))))
			}
		}
	}
	if !s.Uses(marks[0], T) && !s.Uses(marks[1], T) {
		return nil, nil
	}
	program, err := s.Program(marks[:]...)
	return &Events{program, site}, err
}

// pieces returns a term that changes only where the given one switches, and another for its other events.
func (s *Scope) pieces(term Term) [2]Term {
	n, zero := s.nodes[term], s.Constant(0)
	a, b, c := n.args[0], n.args[1], n.args[2]
	switches, turns := zero, s.apply("<", term, zero)
	switch n.operation {
	case "<", "<=", ">", ">=", "&&", "||", "unary !", "floor", "ceil", "round", "sign", "heaviside":
		switches = term
	case "%", "mod":
		switches = s.apply("floor", s.apply("/", a, b))
	case "min", "max":
		switches = s.apply("<", a, b)
	case "clamp":
		switches = s.apply("-", s.apply("<", a, b), s.apply(">", a, c))
	case "sin", "cos", "tan", "sec", "csc", "cot":
		turns = s.apply("floor", s.apply("/", a, s.Constant(math.Pi/2)))
	}
	return [2]Term{switches, turns}
}

// Next returns the last time before the first event between two times, or to if there is none.
func (e *Events) Next(from, to float64) (at float64, isSwitch bool) {
	// Between events most terms are monotonic, so that the ends would do. The looks between serve sums that are not.
	const looks = 16
	start, before := e.marks(from), from
	for k := 1.0; k <= looks; k++ {
		after := to - (to-from)*(looks-k)/looks
		if e.marks(after) == start {
			before = after
			continue
		}
		for middle := before + (after-before)/2; before < middle && middle < after; middle = before + (after-before)/2 {
			if e.marks(middle) == start {
				before = middle
			} else {
				after = middle
			}
		}
		return before, e.marks(after)[0] != start[0]
	}
	return to, false
}

func (e *Events) marks(t float64) (marks [2]float64) {
	site := e.site
	site[T] = t
	e.program.Run(site, marks[:])
	return marks
}
