// Package typed reads the files that people type, as their editors save them.
package typed

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Limits on a file, checked before it is parsed.
const (
	MaxSize    = 1 << 20 // bytes
	MaxNesting = 16      // lists and tables within each other
)

// Decode returns the text of a file in UTF-8 with Unix line ends.
func Decode(data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", fmt.Errorf("the file is too large: the limit is %d MiB", MaxSize>>20)
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	if err != nil {
		return "", err
	}
	text := strings.TrimRight(string(decoded), "\x00\x1a") // padding, and the end-of-file mark of DOS
	if strings.Contains(text, "\x00") {
		return "", errors.New("this is not a text file in UTF-8: it must be written in TOML, and saved as UTF-8")
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(WithoutMarks(text)), nil
}

// WithoutMarks drops byte-order marks, which joined or pasted text has anywhere.
func WithoutMarks(text string) string { return strings.ReplaceAll(text, "\ufeff", "") }

// PlainSpaces undoes the invisible characters that come with pasted text.
func PlainSpaces(text string) string {
	return strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ", "\u200b", "").Replace(text)
}

// TidyTOML drops comments and mends, outside strings, what is plain to a reader but
// not TOML: True, odd spaces, and a time such as 36:00:00. Lines keep their numbers.
func TidyTOML(text string) (string, error) {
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
			token = PlainSpaces(token)
		}
		if max(depth, dots) > MaxNesting {
			return "", fmt.Errorf("lists or tables are nested too deeply: the limit is %d levels", MaxNesting)
		}
		out.WriteString(token)
		previous = cmp.Or(strings.TrimSpace(token), previous)
	}
	return out.String(), nil
}
