package formula

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
)

// The grammar is that of C's expressions, loosest first:
//
//	a ? b : c    ||    &&    == !=    < <= > >=    + -    * / %    unary + - !
//
// It adds ^ for a power, which binds tightest of all, and reads a < x < b as mathematics does.

// compiler turns the tokens of one formula into terms. After a fault it sees no more tokens.
type compiler struct {
	*Scope
	text    string
	ofState bool
	used    map[string]bool

	tokens  []token
	next    int
	nesting int
	err     error
}

func (c *compiler) peek() token { return c.tokens[c.next] }

func (c *compiler) fail(err error) Term {
	c.err, c.next = cmp.Or(c.err, err), len(c.tokens)-1
	return 0
}

// take passes the next token if it is one of the operators, and returns that in C's spelling, or "".
func (c *compiler) take(operators ...string) string {
	operator := c.peek().text
	switch operator {
	case "**":
		operator = "^"
	case "and":
		operator = "&&"
	case "or":
		operator = "||"
	case "not":
		if c.isNot(c.peek()) {
			operator = "!"
		}
	}
	if !slices.Contains(operators, operator) {
		return ""
	}
	c.next++
	return operator
}

// isNot lets a parameter or a variable be called not.
func (c *compiler) isNot(t token) bool {
	_, isVariable := c.variables[t.text]
	return t.text == "not" && c.params[t.text] == nil && !isVariable
}

// expect passes a symbol, or for "" checks that the formula ends.
func (c *compiler) expect(symbol string) {
	if c.peek().text != symbol {
		c.unexpected()
	} else if symbol != "" {
		c.next++
	}
}

func (c *compiler) unexpected() Term {
	t := c.peek()
	if t.kind == endToken {
		return c.fail(errors.New("not a formula: it ends too soon"))
	}
	cause := fmt.Sprintf("not a formula: unexpected %q at character %d", spelling.Shorten(t.text), t.at)
	switch {
	case t.text == ",":
		cause = cmp.Or(spelling.Shorten(spelling.DecimalComma(c.text)), cause)
	case t.text == "=":
		cause += ": write == to compare"
	case t.text == "&" || t.text == "|":
		cause += ": write && and || to join conditions, and abs(a) for a size"
	case t.kind == symbolToken && !strings.ContainsAny(t.text, "+-*/%^<>=!&|?:()"):
		cause += ": a formula holds only numbers, names, arithmetic, comparisons, functions and a ? b : c"
	}
	return c.fail(errors.New(cause))
}

func (c *compiler) choice() Term {
	condition := c.leftToRight(c.conjunction, "||")
	if c.take("?") == "" {
		return condition
	}
	yes := c.choice()
	c.expect(":")
	return c.apply("?", condition, yes, c.choice())
}

func (c *compiler) conjunction() Term { return c.leftToRight(c.equality, "&&") }
func (c *compiler) equality() Term    { return c.leftToRight(c.comparison, "==", "!=") }
func (c *compiler) sum() Term         { return c.leftToRight(c.product, "+", "-") }
func (c *compiler) product() Term     { return c.leftToRight(c.signed, "*", "/", "%") }

func (c *compiler) leftToRight(operand func() Term, operators ...string) Term {
	term := operand()
	for operator := c.take(operators...); operator != ""; operator = c.take(operators...) {
		term = c.apply(operator, term, operand())
	}
	return term
}

func (c *compiler) comparison() Term {
	first := c.peek()
	left := c.sum()
	if c.isNot(first) && strings.ContainsAny(c.peek().text, "<=>") {
		// Python would negate the comparison, and C its left side.
		return c.fail(errors.New("not binds tighter than a comparison: write not (a < b)"))
	}
	chain, previous := left, ""
	for {
		operator := c.take("<", "<=", ">", ">=")
		if operator == "" {
			return chain
		}
		right := c.sum()
		switch link := c.apply(operator, left, right); {
		case previous == "":
			chain = link
		case previous[0] == operator[0]:
			chain = c.apply("&&", chain, link)
		default:
			return c.fail(fmt.Errorf("%s follows %s: comparisons in a row must point one way, as in a < x < b", operator, previous))
		}
		left, previous = right, operator
	}
}

func (c *compiler) signed() Term {
	if c.isIncrement() {
		return c.fail(fmt.Errorf("%[1]s%[1]s would change a variable in C: write one sign, or parentheses", c.peek().text))
	}
	if operator := c.take("+", "-", "!"); operator != "" {
		return c.apply("unary "+operator, c.signed())
	}
	base := c.operand()
	if c.take("^") == "" {
		return base
	}
	return c.apply("^", base, c.signed())
}

// isIncrement finds the sign of an operand that C would read as part of --x or x--. C has no
// meaning for x--1 or --1, which scripts write when they fill in a negative number.
func (c *compiler) isIncrement() bool {
	isSign := func(i int) bool { return i >= 0 && (c.tokens[i].text == "+" || c.tokens[i].text == "-") }
	isDoubled := func(i int) bool {
		return isSign(i) && c.tokens[i+1].text == c.tokens[i].text && c.tokens[i+1].at == c.tokens[i].at+1
	}
	return isDoubled(c.next) && c.tokens[c.next+2].kind != numberToken || isDoubled(c.next-1) && isSign(c.next+1)
}

func (c *compiler) operand() Term {
	t := c.peek()
	if c.take("(") != "" {
		return c.enclosed()[0]
	}
	if t.kind != numberToken && t.kind != nameToken {
		return c.unexpected()
	}
	if c.next++; t.kind == numberToken {
		return c.Constant(t.value)
	}
	if c.take("(") != "" {
		return c.call(t.text)
	}
	f, err := c.lookup(t.text)
	if err != nil {
		return c.fail(err)
	}
	maps.Copy(c.used, f.Params)
	return f.Term
}

// enclosed reads up to a closing parenthesis: one term, or several with a separator between them.
func (c *compiler) enclosed(separators ...string) []Term {
	if c.nesting++; c.nesting > MaxNesting {
		c.fail(fmt.Errorf("the formula is nested too deeply: the limit is %d levels", MaxNesting))
	}
	terms := []Term{c.choice()}
	for c.take(separators...) != "" {
		terms = append(terms, c.choice())
	}
	c.expect(")")
	c.nesting--
	return terms
}
