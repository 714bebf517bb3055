// Package ties finds the linear relations among tracers, such as a sum of 1, from their covariances.
package ties

import "math"

// Most is the most tracers that it can relate.
const Most = 16

// Tie is a weighted sum of tracers that is the same in all cells. A constant tracer is one by itself.
type Tie struct {
	Weights [Most]float64
	// Follower has the weight -1, and is in no other Tie.
	Follower int
	// IsFirm marks the weights that are surely more than noise of the fit.
	IsFirm [Most]bool
	// spread is the follower's standard deviation.
	spread float64
}

// Ties are some from which all relations follow.
type Ties []Tie

// With marks the tracers that a chain of Ties joins to one, itself among them. It marks none if that is in no Tie.
func (all Ties) With(tracer int) (tied [Most]bool) {
	for range all {
		for k := range all {
			isJoined := false
			for i, weight := range all[k].Weights {
				isJoined = isJoined || weight != 0 && (tied[i] || i == tracer)
			}
			for i, weight := range all[k].Weights {
				tied[i] = tied[i] || isJoined && weight != 0
			}
		}
	}
	return tied
}

// Covariances has a number for each pair of tracers.
type Covariances [Most][Most]float64

// loosest is the part of a tracer's spread that a Tie may leave unexplained. It lets data in single precision through.
const loosest = 1e-6

// roughWeight bounds the error of a weight, which is about the rounding over the square of loosest.
const roughWeight = 0.01

// Find fits the tracers to each other by least squares, given the rounding error of each, and appends a Tie for each that is explained.
func Find(found Ties, m Covariances, rounding []float64) Ties {
	var spread, noise [Most]float64
	for i := range rounding {
		spread[i] = math.Sqrt(m[i][i])
		noise[i] = float64(loosest*spread[i]) + rounding[i]
	}
	leads := m.eliminateAll(noise[:len(rounding)])
	for j := range rounding {
		if leads[j] {
			continue
		}
		tie := Tie{Follower: j, spread: spread[j]}
		tie.Weights[j], tie.IsFirm[j] = -1, true
		for i := range rounding {
			// A rare species explains little, but shows by its weight that it belongs to a sum.
			weight, isOfSum := m[i][j], math.Abs(math.Abs(m[i][j])-1) < roughWeight
			if explained := math.Abs(weight) * spread[i]; leads[i] && (isOfSum || explained > rounding[j]) {
				tie.Weights[i], tie.IsFirm[i] = weight, isOfSum || explained > noise[j]
			}
		}
		found = append(found, tie)
	}
	return found
}

// eliminateAll takes as the next pivot the tracer that stands highest above its noise, and marks those that it has taken.
func (m *Covariances) eliminateAll(noise []float64) (leads [Most]bool) {
	for {
		best, clearest := -1, 1.0
		for i := range noise {
			if clarity := m[i][i] / (noise[i] * noise[i]); !leads[i] && clarity > clearest {
				best, clearest = i, clarity
			}
		}
		if best < 0 {
			return leads
		}
		m.eliminate(best, len(noise))
		leads[best] = true
	}
}

// eliminate is a step of Gauss and Jordan. The pivot's row then holds its weight in the fit of each other
// tracer, and the diagonal what the fits leave unexplained.
func (m *Covariances) eliminate(pivot, n int) {
	row, diagonal := &m[pivot], m[pivot][pivot]
	for j := range n {
		row[j] /= diagonal
	}
	for i := range n {
		if factor := m[i][pivot]; i != pivot {
			for j := range n {
				m[i][j] -= float64(factor * row[j])
			}
		}
	}
}
