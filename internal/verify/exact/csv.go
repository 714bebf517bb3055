package exact

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"rmhd/physics/riemann"
)

// WriteCSV writes a profile at full precision. Its first column is called x along any axis.
func WriteCSV(w io.Writer, points []riemann.Point) error {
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
