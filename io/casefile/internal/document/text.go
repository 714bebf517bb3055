package document

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"rmhd/internal/text/spelling"
	"rmhd/internal/text/typed"
)

// notUTF8 explains a utf8.RuneError, which stands for a byte that could not be decoded.
const notUTF8 = "it holds a character that is not UTF-8: type that again, or save the file as UTF-8"

// decodeTOML parses text. A syntax error quotes its line and names its likely cause.
func decodeTOML(text string) (map[string]any, error) {
	text, err := typed.TidyTOML(text)
	if err != nil {
		return nil, err
	}
	var tables map[string]any
	_, err = toml.Decode(text, &tables)
	syntax, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return tables, err
	}
	lines := strings.Split(text, "\n")
	number := min(max(syntax.Position.Line, 1), len(lines))
	line := spelling.Shorten(strings.TrimSpace(lines[number-1]))
	place := fmt.Sprintf("line %d", number)
	if syntax.LastKey != "" {
		place += fmt.Sprintf(" (%s)", spelling.Shorten(syntax.LastKey))
	}
	return nil, fmt.Errorf("%s: %s: %s", place, line, syntaxCause(line, spelling.Shorten(syntax.Message)))
}

func syntaxCause(line, message string) string {
	_, value, _ := strings.Cut(line, "=")
	value = strings.TrimSpace(value)
	cause := spelling.Typography(line)
	switch {
	case strings.ContainsRune(line, utf8.RuneError):
		cause = notUTF8
	case strings.HasPrefix(line, "<"):
		cause = `a case is written in TOML, with tables such as [mesh], and not as Athena++'s input; ` +
			`"rmhd cases NAME" prints one to start from`
	case cause != "" || value == "" || strings.ContainsAny(value, `"'`) || strings.Contains(message, "already"):
	case regexp.MustCompile(`(^|[^\w.])\.\d|\d\.($|[^\d])`).MatchString(value):
		cause = "a number needs a digit on each side of its point, as in 0.5 or 1.0"
	case !strings.ContainsAny(value, "[(") && spelling.DecimalComma(value) != "":
		cause = spelling.DecimalComma(value)
	default:
		cause = message + ` (a word or formula goes in quotes, as in "4/3", and a list in brackets, as in [1, 2])`
	}
	return cmp.Or(cause, message)
}
