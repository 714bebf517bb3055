package metric

// The finer closure fits the first three volumes, and the weights of I and J that belong
// to the first two faces, to a monopole and a uniform axial field.
// It writes μ for 1 − cos θ, so the two fields have the radial parts 1 and 1 − μ.

const fittedFaces = 2

// volumes lists those of all the cells whose flux reaches the polar rows.
type volumes [polarRows + 2]float64

// fittedFactor returns a cell's volume over the plain one. It makes a monopole the exact
// curl of its potential, as far as that is sharpened.
func (p pole) fittedFactor(cell int) float64 {
	if p.sharpness(max(cell-3, 0)) == 0 && cell > fittedFaces {
		return 1
	}
	return p.volume(cell) / p.plainVolume(cell)
}

// fittedOnFace returns the volume within a face. From the third on, I reaches no ghost cell and gives it.
func (p pole) fittedOnFace(face int) (sum float64) {
	if face <= fittedFaces {
		return p.fluxes(p.fittedVolumes())[face][0]
	}
	for cell := face - 3; cell < face+3; cell++ {
		sum += weightOfI(face, cell) * p.potentials(cell)[0]
	}
	return sum
}

// fittedVolumes sum the monopole's flux as I does, sum μ² nearly as its integral, and balance the uniform field.
func (p pole) fittedVolumes() volumes {
	// Of Δθ⁶: the end correction of Euler and Maclaurin, and what offsets the truncation error of J in the balance.
	const ofSquare = -31.0/32256 - 191.0/18144
	var plain volumes
	for cell := range plain {
		plain[cell] = p.plainVolume(cell)
	}
	area := p.width(0) * p.width(0)
	ofOne := p.onFace(fittedFaces+1) - (plain[0] + plain[1] + plain[2])
	corrected := func(ofMu float64) volumes {
		v := plain
		for cell := range fittedFaces + 1 {
			mu, a, b := p.mu(cell), p.mu((cell+1)%3), p.mu((cell+2)%3)
			v[cell] += (ofSquare*area*area*area - (a+b)*ofMu + a*b*ofOne) / ((mu - a) * (mu - b))
		}
		return v
	}
	// The imbalance is linear in the volumes, so a secant finds its zero.
	at0, at1 := p.imbalance(corrected(0)), p.imbalance(corrected(area*area))
	return corrected(area * area * at0 / (at0 - at1))
}

// imbalance must vanish if one J is to give the uniform field both its flux and no current.
// It is the difference of the two ways to sum Δθ sin θ times J of the field's flux, over the fitted faces.
func (p pole) imbalance(v volumes) (sum float64) {
	flux := p.fluxes(v)
	for cell := range polarRows {
		across := p.uniformAcross(cell, v[cell])
		for face := fittedFaces + 1; face <= cell+3; face++ {
			across -= weightOfJ(cell, face) * flux[face].uniform()
		}
		sum += p.plainVolume(cell) * across
	}
	for face := 1; face <= fittedFaces; face++ {
		sum -= p.rise(face) * flux[face].uniform()
	}
	return sum
}

// moments holds the integrals of 1 and of μ over a cap around the pole.
type moments [2]float64

// uniform returns the flux of the uniform field.
func (m moments) uniform() float64 { return m[0] - m[1] }

func (m moments) plusTimes(weight float64, n moments) moments {
	return moments{m[0] + weight*n[0], m[1] + weight*n[1]}
}

// fluxes returns the moments within each face.
func (p pole) fluxes(v volumes) (flux [len(volumes{}) + 1]moments) {
	for cell, volume := range v {
		flux[cell+1] = flux[cell].plusTimes(volume, moments{1, p.mu(cell)})
	}
	return flux
}

// potentials returns the moments up to a cell's centre, as a curl takes them.
func (p pole) potentials(cell int) (sum moments) {
	for _, tap := range p.sharpening(cell) {
		mu := p.mu(tap.Cell)
		sum = sum.plusTimes(tap.Weight, moments{mu, 0.5 * mu * mu})
	}
	return sum
}

// uniformAcross is what J must make of the uniform field's flux in a cell.
func (p pole) uniformAcross(cell int, volume float64) float64 {
	radius, _ := p.ring(cell)
	return 0.5 * radius * volume / p.width(cell)
}

// rise is the step of μ across a face.
func (p pole) rise(face int) float64 { return p.mu(face) - p.mu(face-1) }

// fit holds what is added to the weights of I and J, by face and cell.
type fit struct {
	pole
	ofI, ofJ [fittedFaces + 1][polarRows]float64
	volumes  volumes
	flux     [len(volumes{}) + 1]moments
}

func newFit(p pole) *fit {
	f := &fit{pole: p, volumes: p.fittedVolumes()}
	f.flux = p.fluxes(f.volumes)

	f.fitMoments(2)
	f.fitCurrent(0)
	f.fitCurrent(1)
	f.fitMoments(1)

	f.fitAcross(4, 2)
	f.fitNoCurrent(3, 2)
	for cell := range 4 {
		f.fitAcross(cell, 1) // with no imbalance, this face then has no current either
	}
	return f
}

// fitMoments sets the two outer weights of I so that a face gets the flux of both fields.
func (f *fit) fitMoments(face int) {
	missing := f.flux[face]
	for cell := range face + 3 {
		missing = missing.plusTimes(-f.toFace(face, cell), f.potentials(cell))
	}
	a, b := f.potentials(face+1), f.potentials(face+2)
	determinant := a[0]*b[1] - a[1]*b[0]
	f.ofI[face][face+1] = (missing[0]*b[1] - missing[1]*b[0]) / determinant
	f.ofI[face][face+2] = (a[0]*missing[1] - a[1]*missing[0]) / determinant
}

// fitCurrent sets a cell's weight in the first face so that the adjoint of I is right for a current ∝ sin θ.
func (f *fit) fitCurrent(cell int) {
	missing := f.volumes[cell]
	for face := 1; face <= cell+3; face++ {
		missing -= f.toFace(face, cell) * f.rise(face)
	}
	f.ofI[1][cell] = missing / f.rise(1)
}

// fitAcross sets a weight of J so that the uniform field has its flux across θ in a cell.
func (f *fit) fitAcross(cell, from int) {
	missing := f.uniformAcross(cell, f.volumes[cell])
	for face := 1; face <= cell+3; face++ {
		missing -= f.toCell(cell, face) * f.flux[face].uniform()
	}
	f.ofJ[from][cell] = missing / f.flux[from].uniform()
}

// fitNoCurrent sets a weight of J so that the uniform field has no current at a face.
func (f *fit) fitNoCurrent(from, face int) {
	missing := f.rise(face)
	for cell := range face + 3 {
		missing -= f.toCell(cell, face) * f.plainVolume(cell)
	}
	f.ofJ[face][from] = missing / f.plainVolume(from)
}

// toFace is the fitted I. What it takes is even about the pole, and zero there.
func (f *fit) toFace(face, cell int) float64 {
	if face == 0 {
		return 0
	}
	weight := weightOfI(face, cell) + weightOfI(face, -1-cell)
	if face <= fittedFaces && cell < polarRows {
		weight += f.ofI[face][cell]
	}
	return weight
}

// toCell is the fitted J, with its mirror images, which are odd.
func (f *fit) toCell(cell, face int) float64 {
	return weightOfJ(cell, face) - weightOfJ(cell, -face) + f.addedToJ(cell, face)
}

func (f *fit) addedToJ(cell, face int) float64 {
	switch {
	case cell < 0:
		return -f.addedToJ(-1-cell, face)
	case face <= fittedFaces && cell < polarRows:
		return f.ofJ[face][cell]
	}
	return 0
}

// weightOfI and weightOfJ are the plain weights between a cell and the face below another.
func weightOfI(face, cell int) (sum float64) {
	for _, pair := range pairs() {
		if cell == face+pair.left || cell == face+pair.right {
			sum += 0.5 * pair.alpha
		}
	}
	return sum
}

func weightOfJ(cell, face int) float64 {
	return [...]float64{JNear, JMiddle, JFar, 0}[min(max(cell-face, face-1-cell), 3)]
}
