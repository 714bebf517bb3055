package formula

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"rmhd/internal/text/spelling"
)

type tokenKind int

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
)

type token struct {
	kind  tokenKind
	text  string
	value float64 // of a number
	at    int     // counts characters from 1
}

// tokenPattern has a group for each kind after endToken. As in C, a number takes in all letters
// and dots that follow it, so that 2x is a bad number and not two tokens.
func tokenPattern() *regexp.Regexp {
	return regexp.MustCompile(`(\.?\d(?:[eEpP][-+]|[\pL\pN_.])*)|([\pL_][\pL\pN_]*)|(\*\*|&&|\|\||[<>=!]=|[^\s\pZ\v])`)
}

// split returns the tokens of a formula, and an endToken.
func (s *Scope) split(text string) ([]token, error) {
	if err := checkText(text); err != nil {
		return nil, err
	}
	var tokens []token
	counted, at := 0, 1
	for _, match := range s.tokenPattern.FindAllStringSubmatchIndex(text, -1) {
		counted, at = match[0], at+utf8.RuneCountInString(text[counted:match[0]])
		t := token{kind: numberToken, text: text[match[0]:match[1]], at: at}
		for match[2*t.kind] < 0 {
			t.kind++
		}
		var err error
		if t.kind == numberToken {
			t.value, err = numberOf(t.text)
		} else if t.text == "." {
			err = errors.New("a name in a formula has no dot: write sin(x) or A, not np.sin(x) or params.A")
		}
		if err != nil {
			return nil, err
		}
		tokens = append(tokens, t)
	}
	return append(tokens, token{at: utf8.RuneCountInString(text) + 1}), nil
}

func checkText(text string) error {
	switch length := utf8.RuneCountInString(text); {
	case strings.TrimSpace(text) == "":
		return errors.New("the formula is empty")
	case length > MaxLength:
		return fmt.Errorf("the formula is too long: it has %d characters, and the limit is %d", length, MaxLength)
	case spelling.Typography(text) != "":
		return errors.New(spelling.Typography(text))
	case strings.Contains(text, "//") || strings.Contains(text, "/*"):
		return errors.New("// and /* are not operators: write floor(a/b) to divide and round down")
	}
	return nil
}

func numberOf(text string) (float64, error) {
	short := spelling.Shorten(text)
	text = strings.ReplaceAll(text, "_", "") // as in TOML's 1_000
	if digits := strings.TrimLeft(text, "0"); digits != text && strings.Trim(digits, "0123456789") == "" && (len(digits) > 1 || digits > "7") {
		return 0, fmt.Errorf("%s would be octal in C: leave out the leading zero", short)
	}
	if whole, err := strconv.ParseUint(text, 0, 64); err == nil {
		return float64(whole), nil
	}
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is too large for double precision", short)
	case err != nil:
		return 0, fmt.Errorf("not a formula: %s is no number: write a power of ten as 1e-3, a product as 2*x, and a list as [64,64]", short)
	}
	return value, nil
}

func checkName(text string) error {
	first, _ := utf8.DecodeRuneInString(text)
	isForeign := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsNumber(r) }
	if text == "" || unicode.IsNumber(first) || strings.ContainsFunc(text, isForeign) || spelling.Typography(text) != "" {
		return errors.New("formulas cannot use this name: take letters, digits and _, and begin with no digit")
	}
	return nil
}
