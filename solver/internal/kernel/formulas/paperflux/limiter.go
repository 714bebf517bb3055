package paperflux

import "rmhd/physics"

// Limit moves a face towards the first-order flux, as far as the needier of its
// two cells asks. A face whose cells ask for nothing keeps its bits.
//
//kernel:rows axis=0..2
func Limit(gas physics.Gas, axis int, speed float64, l, r *physics.Cell, shareL, shareR *float64, face *Face) {
	share := max(*shareL, *shareR)
	low := gas.LaxFriedrichs(l, r, axis, speed)
	for k := range low {
		face.Flux.F[k] = blend(face.Flux.F[k], low[k], share)
	}
	face.Flux.NormalB = blend(face.Flux.NormalB, 0.5*(l.U[physics.Field+axis]+r.U[physics.Field+axis]), share)
}

func blend(high, low, share float64) float64 {
	mixed := high
	if share > 0 {
		mixed = high + share*(low-high)
	}
	if share >= 1 {
		mixed = low // even if high is not finite
	}
	return mixed
}

func indicator(condition bool) float64 {
	flag := 0.0
	if condition {
		flag = 1
	}
	return flag
}

// Magnetised returns 1 where the field is strong enough for a zigzag.
//
//kernel:rows reduce=max
func Magnetised(gas physics.Gas, point *physics.Point) float64 {
	return indicator(gas.Magnetised(point))
}

// Zigzag flags the cells that zigzag.
//
//kernel:rows reduce=max
func Zigzag(gas physics.Gas, below, point, above *physics.Point, flag *float64) float64 {
	*flag = indicator(gas.Zigzag(below, point, above))
	return *flag
}
