package fields

// OddBeyondCentre is Odd for the cells that are seen through the centre of a sphere. There r and φ point the other way.
func OddBeyondCentre() (odd []int) {
	for i, f := range With(Stored) {
		if f.Parity != Scalar && f.Axis != 1 {
			odd = append(odd, i)
		}
	}
	return odd
}
