package riemann

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// WriteCSV writes a profile at full precision. Its first column is called x along any axis.
func WriteCSV(w io.Writer, points []Point) error {
	table := csv.NewWriter(w)
	if err := table.Write([]string{"x", "rho", "v1", "v2", "v3", "B1", "B2", "B3", "p"}); err != nil {
		return err
	}
	for _, p := range points {
		var record []string
		for _, value := range slices.Concat([]float64{p.X, p.Rho}, p.V[:], p.B[:], []float64{p.P}) {
			record = append(record, strconv.FormatFloat(value+0, 'g', -1, 64)) // adding 0 turns -0 into 0
		}
		if err := table.Write(record); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

// String lists the waves with their speeds, and how well they were checked.
func (s *Solution) String() string {
	var text strings.Builder
	reversed := false
	for _, w := range s.Waves() {
		fmt.Fprintf(&text, "%-22s speed %9.6f", w.Name(), min(w.Head, w.Tail))
		if w.fan != nil {
			fmt.Fprintf(&text, " to %9.6f", max(w.Head, w.Tail))
		}
		text.WriteByte('\n')
		a, b := w.Ahead.B, w.Behind.B
		reversed = reversed || w.Family == Alfven && math.Abs(a[1]*b[2]-a[2]*b[1]) < -tolerance*(a[1]*b[1]+a[2]*b[2])
	}
	fmt.Fprintf(&text, "The jump conditions hold to %.0e.\n", s.Residual)
	if reversed {
		text.WriteString("The field turns by exactly 180°. There a numerical scheme may converge to a compound wave instead.\n")
	}
	return text.String()
}
