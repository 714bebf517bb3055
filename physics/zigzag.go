package physics

// Where the field's energy dwarfs the gas's, the entropy-conservative flux can
// feed a cell-to-cell oscillation in the pressure and the velocity along the
// field from the gradient of B. It carries too little energy for the entropy
// inequality to hold it back, and grows until the pressure turns negative.
const (
	// strongField is the magnetisation b²/(ρh) above which that can happen.
	strongField = 50
	// A cell zigzags if it lies this far above or below both its neighbours, in
	// the geometric mean of the two differences.
	zigzagLnP, zigzagSpeed = 0.05, 0.02
)

// Magnetised reports whether the field is strong enough for Zigzag to hold.
func (g Gas) Magnetised(p *Point) bool {
	own := &p.half
	return 2*own.pm*own.beta > strongField*own.rho*(own.beta+0.5*g.Gamma/(g.Gamma-1))
}

// Zigzag reports whether a strongly magnetised cell stands out from both its
// neighbours, in pressure or in velocity along the field.
func (g Gas) Zigzag(below, p, above *Point) bool {
	pressureBelow, speedBelow := p.halfRiseTo(below)
	pressureAbove, speedAbove := p.halfRiseTo(above)
	return g.Magnetised(p) && (pressureBelow*pressureAbove > zigzagLnP*zigzagLnP/4 ||
		speedBelow*speedAbove > zigzagSpeed*zigzagSpeed/4*p.half.b.Dot(p.half.b))
}

// halfRiseTo returns half the change of ln p, and of v·B/2 with our own B.
func (p *Point) halfRiseTo(other *Point) (lnP, speed float64) {
	return (other.halfLnRho - other.halfLnBeta) - (p.halfLnRho - p.halfLnBeta), other.half.v.PlusTimes(-1, p.half.v).Dot(p.half.b)
}
