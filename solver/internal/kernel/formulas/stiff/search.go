package stiff

// Search finds where a function that is negative at 0 first reaches zero, or jumps over it. The caller evaluates it at X.
// It follows the secant until it has passed the root, and then closes in as Dekker's method does.
type Search struct {
	X, Farthest float64
	// The function is negative at Low, and not at High, which is far until it has been found. Last is the point before X.
	Low, High, Last Point
	// Widths holds those of the bracket one and two steps ago.
	Widths [2]float64
}

// Point is a value of that function.
type Point struct{ X, F float64 }

const far = 1e100

func newSearch(atZero, first, farthest float64) Search {
	start := Point{0, atZero}
	return Search{X: min(first, farthest), Farthest: farthest, Low: start, High: Point{far, 1}, Last: start, Widths: [2]float64{far, far}}
}

func secant(a, b Point) float64 { return a.X - a.F*(b.X-a.X)/(b.F-a.F) }

// take reads the function at X, where NaN counts as past the root. It moves X on, and reports whether that is within
// a tolerance of the root, or else as far as allowed.
func (s *Search) take(f, tolerance float64) bool {
	// A jump is mostly near, and the secant cannot see it coming.
	const stride = 8
	here := Point{s.X, f}
	next := secant(here, s.Last)
	s.Last = here
	if f < 0 {
		s.Low = here
	} else {
		s.High = here
	}
	width := s.High.X - s.Low.X
	if s.High.X == far {
		if !(next > here.X) {
			next = s.Farthest
		}
		s.X = min(max(next, here.X+tolerance), stride*(here.X+stride*tolerance), s.Farthest)
	} else if width <= 2*tolerance {
		s.X = s.Low.X
		if s.High.F >= 0 {
			s.X = secant(s.Low, s.High)
		}
	} else {
		if !(next >= s.Low.X && next <= s.High.X && width <= 0.5*s.Widths[1]) {
			next = s.Low.X + 0.5*width
		}
		s.X = min(max(next, s.Low.X+tolerance), s.High.X-tolerance)
		s.Widths = [2]float64{width, s.Widths[0]}
	}
	return width <= 2*tolerance || s.Low.X == s.Farthest
}
