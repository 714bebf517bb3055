package document

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"rmhd/internal/text/spelling"
)

// Limits on a file, checked before it is parsed.
const (
	MaxSize    = 1 << 20 // bytes
	MaxNesting = 16      // lists and tables within each other
)

// notUTF8 explains a utf8.RuneError, which stands for a byte that could not be decoded.
const notUTF8 = "it holds a character that is not UTF-8: type that again, or save the file as UTF-8"

// decodeText returns the text of a file in UTF-8 with Unix line ends.
func decodeText(data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", fmt.Errorf("the file is too large: the limit for a case file is %d MiB", MaxSize>>20)
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	if err != nil {
		return "", err
	}
	text := strings.TrimRight(string(decoded), "\x00\x1a") // padding, and the end-of-file mark of DOS
	if strings.Contains(text, "\x00") {
		return "", errors.New("this is not a text file in UTF-8: a case is written in TOML, and saved as UTF-8")
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(withoutMarks(text)), nil
}

// withoutMarks drops byte-order marks, which joined or pasted text has anywhere.
func withoutMarks(text string) string { return strings.ReplaceAll(text, "\ufeff", "") }

// plainSpaces undoes the invisible characters that come with pasted text.
func plainSpaces(text string) string {
	return strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ", "\u200b", "").Replace(text)
}

// tidy drops comments and mends, outside strings, what is plain to a reader but
// not TOML: True, odd spaces, and a time such as 36:00:00. Lines keep their numbers.
func tidy(text string) (string, error) {
	tokens := regexp.MustCompile(`(?s)""".*?"""|'''.*?'''|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|(?:\d+-)?\d+(?::\d+)+|\w+|.`)
	var out strings.Builder
	depth, dots, previous := 0, 0, ""
	for _, token := range tokens.FindAllString(text, -1) {
		switch lower := strings.ToLower(token); {
		case token[0] == '#':
			continue
		case token == "[", token == "{":
			depth++
		case token == "]", token == "}":
			depth = max(depth-1, 0)
		case token == ".":
			dots++
		case token == ",", token == "=", token == "\n":
			dots = 0
		case lower == "true", lower == "false":
			token = lower
		case '0' <= token[0] && token[0] <= '9' && strings.Contains(token, ":") && (previous == "=" || previous == "["):
			token = `"` + token + `"`
		case token[0] >= utf8.RuneSelf:
			token = plainSpaces(token)
		}
		if max(depth, dots) > MaxNesting {
			return "", fmt.Errorf("lists or tables are nested too deeply: the limit is %d levels", MaxNesting)
		}
		out.WriteString(token)
		previous = cmp.Or(strings.TrimSpace(token), previous)
	}
	return out.String(), nil
}

// decodeTOML parses text. A syntax error quotes its line and names its likely cause.
func decodeTOML(text string) (map[string]any, error) {
	text, err := tidy(text)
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
