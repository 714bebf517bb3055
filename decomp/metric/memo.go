package metric

import "sync"

// memos keep what a refined mesh asks of its metric again at each change.
type memos struct {
	cells   memo[Factors]
	weights memo[Weights]
	polar   memo[Polar]
}

// Remember makes the metric keep its answers. Its Ends must not change after that.
func (m *Metric) Remember() { m.memos = new(memos) }

type memo[T any] struct {
	lock   sync.Mutex
	values map[[2]int]T
}

func (m *memo[T]) recall(axis, i int, find func(axis, i int) T) T {
	const most = 1 << 14
	m.lock.Lock()
	value, isKnown := m.values[[2]int{axis, i}]
	m.lock.Unlock()
	if isKnown {
		return value
	}
	value = find(axis, i)
	m.lock.Lock()
	defer m.lock.Unlock()
	if m.values == nil || len(m.values) == most {
		m.values = map[[2]int]T{}
	}
	m.values[[2]int{axis, i}] = value
	return value
}

// Cell returns an axis's factors at cell i, which may be a ghost cell.
func (m *Metric) Cell(axis, i int) Factors {
	if m.memos == nil {
		return m.cell(axis, i)
	}
	return m.memos.cells.recall(axis, i, m.cell)
}

// Weights returns those of the face below cell i, without their Skew.
func (m *Metric) Weights(axis, i int) Weights {
	if m.memos == nil {
		return m.weights(axis, i)
	}
	return m.memos.weights.recall(axis, i, m.weights)
}

// Polar returns that of index i along an axis. A ghost cell has only its ToFace.
func (m *Metric) Polar(axis, i int) Polar {
	if m.memos == nil {
		return m.polar(axis, i)
	}
	return m.memos.polar.recall(axis, i, m.polar)
}
