package ct5flux

import "rmhd/physics"

// CT5's Faraday law is that of a field on the faces, with 𝓔 = I I M E + Z on the edges. Only a refined mesh needs it so.

// IsMagnetised reports whether a state may be mended for its field.
func IsMagnetised(p physics.Primitive) bool { return p.MagneticPressure() > magnetised/2*p.P }

// Interpolation returns the weights of I, from the middle outwards.
func Interpolation() [3]float64 { return [...]float64{37.0 / 60, -8.0 / 60, 1.0 / 60} }

// SmoothLine is M.
//
//kernel:rows
func SmoothLine(cells [len(Line{})]*float64, smoothed *float64) {
	var line Line
	for i, value := range cells {
		line[i] = *value
	}
	*smoothed = line.Smooth()
}

// ToFace is I.
//
//kernel:rows
func ToFace(cells [6]*float64, face *float64) {
	w := Interpolation()
	*face = w[2]*(*cells[0]+*cells[5]) + w[1]*(*cells[1]+*cells[4]) + w[0]*(*cells[2]+*cells[3])
}

// WholeEdge applies the last I, and adds Z.
//
//kernel:rows
func WholeEdge(sign float64, faces [6]*float64, resistive *Edge, whole *float64) {
	var ideal float64
	ToFace(faces, &ideal)
	*whole = resistive.Z + sign*ideal
}
