package ct5flux

// Where a weighted sum of tracers is the same in all cells, it stays so if the same sum of their extra fluxes vanishes.

// Balance holds the positive terms of that sum, and minus the negative ones.
type Balance struct{ Gain, Loss float64 }

// Tally adds a term to the Balance.
//
//kernel:rows
func Tally(weight float64, extra *float64, balance *Balance) {
	term := weight * *extra
	*balance = Balance{balance.Gain + max(term, 0), balance.Loss + max(-term, 0)}
}

// Trim shrinks a term on the heavier side of the Balance, as Plewa and Müller do. That breaks no
// bound, and changes no term by more than the bounds have changed the sum, so it keeps the order.
//
//kernel:rows
func Trim(weight float64, balance *Balance, extra, flux *float64) {
	own, other := balance.Loss, balance.Gain
	if weight**extra > 0 {
		own, other = other, own
	}
	cut := 0.0
	if own > other {
		cut = *extra * ((own - other) / own)
	}
	*extra, *flux = *extra-cut, *flux-cut
}

// Settle gives what is left of the Balance to a tracer of weight -1.
//
//kernel:rows
func Settle(balance *Balance, flux *float64) {
	*flux += balance.Gain - balance.Loss
}
