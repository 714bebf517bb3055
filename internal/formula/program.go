package formula

import "fmt"

// Program computes some terms. Any number of threads may run it at once, and it
// allocates nothing: its values live in registers on the caller's stack.
type Program struct {
	// Registers hold the inputs, then the constants, then one result for each step.
	constants []float64
	steps     []step
	outputs   []int
}

type step struct {
	eval func(a, b, c float64) float64
	args [3]int
}

// Program returns the program whose outputs are the terms.
func (s *Scope) Program(terms ...Term) (*Program, error) {
	needed := make([]bool, len(s.nodes))
	for _, term := range terms {
		needed[term] = true
	}
	for term := len(s.nodes) - 1; term >= 0; term-- {
		for _, arg := range s.nodes[term].args {
			needed[arg] = needed[arg] || needed[term]
		}
	}

	p := &Program{}
	register := make([]int, len(s.nodes))
	for input := range int(inputCount) {
		register[input] = input
	}
	for term := range s.nodes {
		if value, constant := s.Value(Term(term)); needed[term] && constant {
			register[term] = p.registers()
			p.constants = append(p.constants, value)
		}
	}
	for term, n := range s.nodes {
		if needed[term] && n.operation != "" {
			register[term] = p.registers()
			args := [3]int{register[n.args[0]], register[n.args[1]], register[n.args[2]]}
			p.steps = append(p.steps, step{s.operations[n.operation].eval, args})
		}
	}
	if p.registers() > MaxOperations {
		return nil, fmt.Errorf("the formulas and their parameters have %d distinct terms: the limit is %d", p.registers(), MaxOperations)
	}
	for _, term := range terms {
		p.outputs = append(p.outputs, register[term])
	}
	return p, nil
}

func (p *Program) registers() int { return int(inputCount) + len(p.constants) + len(p.steps) }

// Run stores the outputs in dst. Both branches of a choice are computed, which
// is harmless because no operation can fail.
func (p *Program) Run(inputs Inputs, dst []float64) {
	// Registers are cleared on every call, so ordinary programs take only a few.
	var few [96]float64
	if p.registers() > len(few) {
		p.runLarge(inputs, dst)
		return
	}
	p.run(few[:], inputs, dst)
}

//go:noinline
func (p *Program) runLarge(inputs Inputs, dst []float64) {
	var all [MaxOperations]float64
	p.run(all[:], inputs, dst)
}

func (p *Program) run(registers []float64, inputs Inputs, dst []float64) {
	next := copy(registers, inputs[:])
	next += copy(registers[next:], p.constants)
	for i := range p.steps {
		s := &p.steps[i]
		registers[next+i] = s.eval(registers[s.args[0]], registers[s.args[1]], registers[s.args[2]])
	}
	for i, output := range p.outputs {
		dst[i] = registers[output]
	}
}
