// Package formula turns the formulas of a case into programs over float64.
//
// The formulas of one Scope share a graph in which equal terms are one node, so
// a parameter is computed once however often it is used, and constants are
// folded as the graph grows. A formula can do arithmetic and nothing else.
//
// A Program evaluates formulas at one site, and its Rows a row of cells at a
// time, with the same bits. A formula of the state also knows the variables of
// its scope, such as rho.
package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/text/spelling"
)

// Limits that keep a hostile or mistaken case from costing time or memory.
const (
	MaxLength     = 8192 // characters in a formula
	MaxNesting    = 64   // parentheses within parentheses
	MaxParams     = 1000 // parameters in a scope
	MaxOperations = 8192 // distinct terms behind a formula, parameters included
)

// Input is a quantity that changes from one evaluation to the next.
type Input int

// The inputs. Cell is a key that differs from cell to cell; it feeds noise.
const (
	X Input = iota
	Y
	Z
	T
	Cell
	inputCount
)

// inputSet has bit i for Input i, and stateBit for any variable.
type inputSet uint8

const stateBit inputSet = 1 << inputCount

// Inputs holds a value for each Input.
type Inputs [inputCount]float64

// Term is a node of a Scope's graph.
type Term int

// node is an input, a variable, a constant, or an operation on earlier nodes.
type node struct {
	operation string
	args      [3]Term
	bits      uint64 // of a constant; unlike a float64, NaN equals itself as a map key
	variable  string
	inputs    inputSet // what the value depends on
}

// Scope holds the names that formulas know.
type Scope struct {
	nodes        []node
	index        map[node]Term
	operations   map[string]operation
	builtins     map[string]Term
	variables    map[string]Term
	params       map[string]*param
	geometry     decomp.Geometry
	tokenPattern *regexp.Regexp
	pending      []string // the parameters being compiled, outermost first
}

type param struct {
	text     string
	compiled bool
	formula  Formula
}

// Formula is a compiled formula.
type Formula struct {
	Term Term
	// Params holds the parameters that it uses, directly or through others.
	Params map[string]bool
}

// ParamError is a fault in the formula of a parameter.
type ParamError struct {
	Name string
	Err  error
}

func (e *ParamError) Error() string { return fmt.Sprintf("in parameter %s: %v", e.Name, e.Err) }

// NewScope returns a scope that knows x, y, z, t and pi.
func NewScope() *Scope {
	s := &Scope{index: map[node]Term{}, operations: operations(), variables: map[string]Term{}, params: map[string]*param{}}
	s.tokenPattern = tokenPattern()
	for input := range inputCount {
		s.intern(node{inputs: 1 << input})
	}
	s.builtins = map[string]Term{"x": Term(X), "y": Term(Y), "z": Term(Z), "t": Term(T)}
	s.DefineConstant("pi", math.Pi)
	return s
}

// DefineConstant adds a built-in name, which a parameter may hide.
func (s *Scope) DefineConstant(name string, value float64) { s.builtins[name] = s.Constant(value) }

// DefineGeometry names the coordinates of a curved mesh: r and phi, and on a spherical
// one theta. A parameter may hide them. A Cartesian mesh has no such names.
func (s *Scope) DefineGeometry(g decomp.Geometry) {
	if s.geometry = g; g == decomp.Spherical {
		maps.Copy(s.operations, polarFunctions())
	}
	for axis := range 3 {
		if g != decomp.Cartesian {
			s.builtins[place.Coordinate(g, axis)] = Term(X) + Term(axis)
		}
	}
}

// DefineVariable adds a part of the state, which a parameter may hide. Variables
// are defined before any formula is compiled.
func (s *Scope) DefineVariable(name string) error {
	if _, ok := s.builtins[name]; ok {
		return fmt.Errorf("%s already has a meaning in formulas: take another name", name)
	}
	if err := checkName(name); err != nil {
		return err
	}
	s.variables[name] = s.intern(node{variable: name, inputs: stateBit})
	return nil
}

// DefineParam adds a parameter. It is compiled when it is first used.
func (s *Scope) DefineParam(name, text string) error {
	if slices.Contains([]string{"x", "y", "z", "t"}, name) {
		return fmt.Errorf("%s is a coordinate: give the parameter another name", name)
	}
	if err := checkName(name); err != nil {
		return err
	}
	if len(s.params) == MaxParams {
		return fmt.Errorf("the limit is %d parameters", MaxParams)
	}
	s.params[name] = &param{text: text}
	return nil
}

// Constant returns the term for a number.
func (s *Scope) Constant(value float64) Term { return s.intern(node{bits: math.Float64bits(value)}) }

// Value returns the value of a term, if it depends on no input.
func (s *Scope) Value(term Term) (value float64, constant bool) {
	return math.Float64frombits(s.nodes[term].bits), s.nodes[term].inputs == 0
}

// Uses reports whether the term depends on the input.
func (s *Scope) Uses(term Term, input Input) bool { return s.nodes[term].inputs&(1<<input) != 0 }

// UsesState reports whether a term depends on the state of a cell.
func (s *Scope) UsesState(term Term) bool { return s.nodes[term].inputs&stateBit != 0 }

func (s *Scope) intern(n node) Term {
	term, ok := s.index[n]
	if !ok {
		term = Term(len(s.nodes))
		s.nodes, s.index[n] = append(s.nodes, n), term
	}
	return term
}

// apply returns the term for an operation, simplified where that changes no bit.
func (s *Scope) apply(name string, args ...Term) Term {
	if name == "^" && args[1] == s.Constant(2) {
		return s.apply("*", args[0], args[0])
	}
	if condition, constant := s.Value(args[0]); name == "?" && constant {
		if condition != 0 {
			return args[1]
		}
		return args[2]
	}
	n := node{operation: name}
	var values [3]float64
	for i, arg := range args {
		n.args[i] = arg
		n.inputs |= s.nodes[arg].inputs
		values[i], _ = s.Value(arg)
	}
	if n.inputs == 0 {
		return s.Constant(s.operations[name].eval(values[0], values[1], values[2]))
	}
	return s.intern(n)
}

// Param compiles a defined parameter, which may be a formula of the state. A
// fault comes back as a *ParamError that names the parameter where it lies.
func (s *Scope) Param(name string) (Formula, error) {
	p := s.params[name]
	if p.compiled {
		return p.formula, nil
	}
	if at := slices.Index(s.pending, name); at >= 0 {
		cycle := strings.Join(append(slices.Clone(s.pending[at:]), name), " -> ")
		return Formula{}, &ParamError{name, fmt.Errorf("parameters use each other in a cycle: %s", spelling.Shorten(cycle))}
	}
	s.pending = append(s.pending, name)
	f, err := s.compile(p.text, false)
	if err == nil && s.UsesState(f.Term) {
		f, err = s.compile(p.text, true)
	}
	s.pending = s.pending[:len(s.pending)-1]
	if err != nil {
		if _, deeper := errors.AsType[*ParamError](err); !deeper {
			err = &ParamError{name, err}
		}
		return Formula{}, err
	}
	f.Params[name] = true
	p.formula, p.compiled = f, true
	return f, nil
}
