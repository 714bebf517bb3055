package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
)

// Compile adds a formula to the graph. It may not depend on a variable.
func (s *Scope) Compile(text string) (Formula, error) {
	f, err := s.compile(text, false)
	if err == nil && s.UsesState(f.Term) {
		variable := s.nodes[s.firstVariable(f.Term)].variable
		return Formula{}, fmt.Errorf("%s is part of the state, which this formula cannot use: give the value a name in [params]", variable)
	}
	return f, err
}

// CompileState adds a formula of the state to the graph: it knows the variables too.
func (s *Scope) CompileState(text string) (Formula, error) { return s.compile(text, true) }

// firstVariable finds a variable behind a term that uses the state.
func (s *Scope) firstVariable(term Term) Term {
	for s.nodes[term].variable == "" {
		args := s.nodes[term].args
		term = args[slices.IndexFunc(args[:], s.UsesState)]
	}
	return term
}

func (s *Scope) compile(text string, ofState bool) (Formula, error) {
	tokens, err := s.split(text)
	if err != nil {
		return Formula{}, err
	}
	c := compiler{Scope: s, text: text, ofState: ofState, used: map[string]bool{}, tokens: tokens}
	term := c.choice()
	c.expect("")
	return Formula{Term: term, Params: c.used}, c.err
}

// shortInverse turns NumPy's arcsinh and the textbooks' arsinh into asinh.
func shortInverse(name string) string {
	name = strings.ToLower(name)
	if rest, ok := strings.CutPrefix(name, "ar"); ok {
		// The c of arcosh belongs to cosh.
		if _, ok := functions()[rest]; !ok {
			rest = strings.TrimPrefix(rest, "c")
		}
		return "a" + rest
	}
	return name
}

// call reads the arguments of a function, from after its opening parenthesis.
func (c *compiler) call(name string) Term {
	function, ok := spelling.Match(shortInverse(name), Functions())
	if !ok {
		return c.fail(fmt.Errorf("unknown function %s: %s", spelling.Shorten(name), spelling.Suggest(name, Functions())))
	}
	var args []Term
	if c.take(")") == "" {
		args = c.enclosed(",")
	}
	arity := c.operations[function].arity
	for len(args) > arity && (function == "min" || function == "max" || function == "hypot") {
		args = append(args[2:], c.apply(function, args[0], args[1]))
	}
	if len(args) != arity {
		cause := fmt.Sprintf("%s takes %d argument(s), not %d", function, arity, len(args))
		if comma := spelling.DecimalComma(c.text); comma != "" && len(args) > arity {
			cause += "; perhaps " + spelling.Shorten(comma)
		}
		return c.fail(errors.New(cause))
	}
	if function == "noise" {
		args = append(args, Term(Cell))
	}
	return c.apply(function, args...)
}
