package ties

import (
	"math"
	"math/bits"
)

// SharpenSums finds Ties that together say that some tracers sum to 1, and makes them say so exactly.
// Among many smooth tracers, the weights of a fit have only a few good digits.
func (all Ties) SharpenSums(means []float64) {
	free := uint(1)<<len(all) - 1
	for some := free; some > 0; some = (some - 1) & free {
		if misses, isSum := all.missesOfSum(some, means); isSum {
			widest := all.widest(some)
			for i := range means {
				widest.Weights[i] -= misses[i]
			}
			free &^= some
			some = free + 1
		}
	}
}

// missesOfSum adds the Ties whose bits are set. It reports whether each weight is then about 0 or -1,
// with the means of the latter tracers summing to 1, and gives what the weights miss that by.
func (all Ties) missesOfSum(some uint, means []float64) (misses [Most]float64, isSum bool) {
	total := 0.0
	for i, mean := range means {
		for rest := some; rest > 0; rest &= rest - 1 {
			misses[i] += all[bits.TrailingZeros(rest)].Weights[i]
		}
		if misses[i] < -0.5 {
			misses[i], total = misses[i]+1, total+mean
		}
		if math.Abs(misses[i]) > roughWeight {
			return misses, false
		}
	}
	return misses, math.Abs(total-1) < 1e-12
}

// widest returns, of the Ties whose bits are set, that whose follower varies most.
func (all Ties) widest(some uint) (widest *Tie) {
	for ; some > 0; some &= some - 1 {
		if tie := &all[bits.TrailingZeros(some)]; widest == nil || tie.spread > widest.spread {
			widest = tie
		}
	}
	return widest
}
