package formula

import (
	"fmt"
	"hash/fnv"
)

// Digest is the same for two terms, of any scopes, that do the same operations on the same
// numbers. So it sees through spelling, and sees a change in a parameter.
func (s *Scope) Digest(term Term) uint64 { return s.digest(term, map[Term]uint64{}) }

func (s *Scope) digest(term Term, known map[Term]uint64) uint64 {
	if sum, ok := known[term]; ok {
		return sum
	}
	n, hash := s.nodes[term], fnv.New64a()
	fmt.Fprintln(hash, n.operation, n.bits, n.variable, n.inputs)
	for _, arg := range n.args[:s.operations[n.operation].arity] {
		fmt.Fprintln(hash, s.digest(arg, known))
	}
	known[term] = hash.Sum64()
	return known[term]
}
