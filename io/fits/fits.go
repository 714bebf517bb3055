// Package fits writes one array of float64 in the Flexible Image Transport System, version 4.0.
package fits

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

const cardLength, blockLength = 80, 2880

// Card is a line of the header. Its Value is a bool, an int, a finite float64
// or a short string; the key COMMENT takes a Comment of any length instead.
type Card struct {
	Key     string
	Value   any
	Comment string
}

// Write writes values of that shape, whose first axis varies fastest.
func Write(w io.Writer, shape []int, values []float64, cards []Card) error {
	required := []Card{{"SIMPLE", true, ""}, {"BITPIX", -64, ""}, {"NAXIS", len(shape), ""}}
	for i, n := range shape {
		required = append(required, Card{fmt.Sprint("NAXIS", i+1), n, ""})
	}
	var header []byte
	for _, card := range append(required, cards...) {
		lines, err := card.lines()
		if err != nil {
			return err
		}
		for _, line := range lines {
			header = fmt.Appendf(header, "%-*.[1]*s", cardLength, line)
		}
	}
	data, err := binary.Append(nil, binary.BigEndian, values)
	if err != nil {
		return err
	}
	if _, err := w.Write(padded(append(header, "END"...), ' ')); err != nil {
		return err
	}
	_, err = w.Write(padded(data, 0))
	return err
}

func padded(data []byte, fill byte) []byte {
	return append(data, bytes.Repeat([]byte{fill}, (blockLength-len(data)%blockLength)%blockLength)...)
}

func (c Card) lines() (lines []string, err error) {
	const keyLength = 8
	if c.Key == "COMMENT" {
		for part := range slices.Chunk([]byte(printable(c.Comment)), cardLength-keyLength) {
			lines = append(lines, "COMMENT "+string(part))
		}
		return lines, nil
	}
	var value string
	switch v := c.Value.(type) {
	case bool:
		value = fmt.Sprintf("%20s", map[bool]string{true: "T", false: "F"}[v])
	case int:
		value = fmt.Sprintf("%20d", v)
	case float64:
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			value = strconv.FormatFloat(v, 'E', 16, 64)
		}
	case string:
		value = fmt.Sprintf("'%-8s'", strings.ReplaceAll(printable(v), "'", "''"))
	}
	line := fmt.Sprintf("%-*s= %-20s", keyLength, c.Key, value)
	if value == "" || len(c.Key) > keyLength || len(line) > cardLength {
		return nil, fmt.Errorf("a FITS header cannot hold %s = %v", c.Key, c.Value)
	}
	if c.Comment != "" {
		line += " / " + printable(c.Comment)
	}
	return []string{line}, nil
}

// printable replaces what a header may not hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, text)
}
