package history

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rmhd/internal/text/spelling"
)

// rows are the lines of a table from its header on, split as the header is.
type rows struct {
	*csv.Reader
	data []byte
	// hasDecimalCommas is set if no number has a point, so that a comma in one cannot group thousands.
	hasDecimalCommas bool
	// mayBeText says for each column whether it may still turn out to hold remarks, and isText whether it has.
	mayBeText, isText []bool
}

// newRows takes for the header the first line with a column time, or else the first of all.
func newRows(data []byte) *rows {
	start := 0
	if found := regexp.MustCompile(`(?mi)^(.*[,;\t])?[ "#]*time[ "]*([,;\t].*)?$`).FindIndex(data); found != nil {
		start = found[0]
	}
	table := bytes.TrimLeft(data[start:], "# ") // NumPy writes the header as a comment
	header, body, _ := bytes.Cut(table, []byte("\n"))
	// Empty lines stand in for a title, so that messages count lines as an editor does.
	data = slices.Concat(bytes.Repeat([]byte("\n"), bytes.Count(data[:start], []byte("\n"))), table)
	r := &rows{Reader: csv.NewReader(bytes.NewReader(data)), data: data, hasDecimalCommas: !bytes.Contains(body, []byte("."))}
	for _, separator := range ";\t" {
		if bytes.Count(header, []byte(string(separator))) > bytes.Count(header, []byte(string(r.Comma))) {
			r.Comma = separator
		}
	}
	r.Comment, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = '#', -1, true, r.Comma != '\t'
	return r
}

// next skips comments, and rows with nothing in them.
func (r *rows) next() ([]string, error) {
	for {
		cells, err := r.Read()
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		if err != nil || slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			return cells, err
		}
	}
}

// header returns the names, with ours in their own letter case.
func (r *rows) header() (names []string, err error) {
	cells, err := r.next()
	ours := Columns{Sources: true}.Names()
	_, isHistory := spelling.Match("time", cells)
	for _, name := range cells {
		own, isOurs := spelling.Match(name, ours)
		names = append(names, cmp.Or(own, name))
		r.mayBeText, r.isText = append(r.mayBeText, isHistory && !isOurs), append(r.isText, false)
	}
	return names, err
}

// numbers reads the next row. An empty cell is NaN, as pandas writes it.
func (r *rows) numbers(names []string, values []float64) error {
	cells, err := r.next()
	if err != nil {
		return err
	}
	line, _ := r.FieldPos(0)
	for len(cells) > len(names) && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) != len(names) {
		return fmt.Errorf("line %d has %d cells, and the header %d", line, len(cells), len(names))
	}
	for i, text := range cells {
		if r.hasDecimalCommas {
			text = strings.Replace(text, ",", ".", 1)
		}
		if text == "" && (i < len(cells)-1 || !r.endsShort()) {
			values[i] = math.NaN()
		} else if values[i], err = strconv.ParseFloat(text, 64); err == nil {
			r.mayBeText[i] = r.isText[i]
		} else if r.isText[i] = r.mayBeText[i]; !r.isText[i] {
			return fmt.Errorf("line %d: %s is %q, which is not a number", line, names[i], spelling.Shorten(cells[i]))
		}
	}
	return nil
}

// endsShort reports whether the row just read is the last, and has no end of line.
func (r *rows) endsShort() bool {
	return r.InputOffset() == int64(len(r.data)) && !bytes.HasSuffix(r.data, []byte("\n"))
}
