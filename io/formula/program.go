package formula

import (
	"fmt"
	"slices"
)

// Program computes some terms. Any number of threads may run it at once, and it
// allocates nothing: its values live in registers on the caller's stack.
type Program struct {
	// Registers hold the inputs, the variables, the constants, then one result for each step.
	variables []string
	constants []float64
	steps     []step
	outputs   []int
	inputs    inputSet
}

type step struct {
	operation
	args   [3]int
	inputs inputSet
}

// needed marks the nodes that some terms depend on.
func (s *Scope) needed(terms []Term) []bool {
	needed := make([]bool, len(s.nodes))
	for _, term := range terms {
		needed[term] = true
	}
	for term := len(s.nodes) - 1; term >= 0; term-- {
		for _, arg := range s.nodes[term].args {
			needed[arg] = needed[arg] || needed[term]
		}
	}
	return needed
}

// Program returns the program whose outputs are the terms.
func (s *Scope) Program(terms ...Term) (*Program, error) {
	p, needed := &Program{}, s.needed(terms)
	register := make([]int, len(s.nodes))
	for input := range int(inputCount) {
		register[input] = input
	}
	for term, n := range s.nodes {
		if needed[term] && n.variable != "" {
			register[term] = p.registers()
			p.variables = append(p.variables, n.variable)
		}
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
			p.steps = append(p.steps, step{s.operations[n.operation], args, n.inputs})
		}
	}
	if p.registers() > MaxOperations {
		return nil, fmt.Errorf("the formulas and their parameters have %d distinct terms: the limit is %d", p.registers(), MaxOperations)
	}
	for _, term := range terms {
		p.outputs = append(p.outputs, register[term])
		p.inputs |= s.nodes[term].inputs
	}
	return p, nil
}

// Variables lists the variables that the outputs depend on, in the order of their
// definition. Run and Rows take the values of these alone, in this order.
func (p *Program) Variables() []string { return slices.Clone(p.variables) }

// Uses reports whether an output depends on the input.
func (p *Program) Uses(input Input) bool { return p.inputs&(1<<input) != 0 }

func (p *Program) firstConstant() int { return int(inputCount) + len(p.variables) }

func (p *Program) firstStep() int { return p.firstConstant() + len(p.constants) }

func (p *Program) registers() int { return p.firstStep() + len(p.steps) }

// Run stores the outputs in dst. Both branches of a choice are computed, which
// is harmless because no operation can fail.
func (p *Program) Run(inputs Inputs, dst []float64, state ...float64) {
	// Registers are cleared on every call, so ordinary programs take only a few.
	var few [96]float64
	if p.registers() > len(few) {
		p.runLarge(inputs, state, dst)
		return
	}
	p.run(few[:], inputs, state, dst)
}

//go:noinline
func (p *Program) runLarge(inputs Inputs, state, dst []float64) {
	var all [MaxOperations]float64
	p.run(all[:], inputs, state, dst)
}

func (p *Program) run(registers []float64, inputs Inputs, state, dst []float64) {
	next := copy(registers, inputs[:])
	next += copy(registers[next:], state[:len(p.variables)])
	next += copy(registers[next:], p.constants)
	for i := range p.steps {
		s := &p.steps[i]
		registers[next+i] = s.eval(registers[s.args[0]], registers[s.args[1]], registers[s.args[2]])
	}
	for i, output := range p.outputs {
		dst[i] = registers[output]
	}
}
