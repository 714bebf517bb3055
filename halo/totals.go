package halo

// Totals is what one reduction carries. It has a fixed size and no pointers, so
// a transport may copy it as bytes. The caller gives the slots their meaning.
type Totals struct {
	Max   [16]float64
	Count [4]int64
	Sum   [8]Sum
}

// Merge folds other into t. It is exactly commutative and associative.
func (t *Totals) Merge(other *Totals) {
	for i := range t.Max {
		t.Max[i] = max(t.Max[i], other.Max[i])
	}
	for i := range t.Count {
		t.Count[i] += other.Count[i]
	}
	for i := range t.Sum {
		t.Sum[i].Merge(&other.Sum[i])
	}
}
