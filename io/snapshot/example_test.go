package snapshot_test

import (
	"errors"
	"fmt"
	"log"

	"rmhd/io/snapshot"
)

// This reads every fourth cell of the first row of a snapshot.
func ExampleOpen() {
	file, err := snapshot.Open("testdata/format1/snap_00001.h5")
	if err != nil {
		log.Fatal(err)
	}
	row := snapshot.Region{Count: [3]int{file.Mesh.Cells[0] / 4, 1, 1}, Stride: [3]int{4, 1, 1}}
	rho := make([]float64, row.CellCount())
	if err := errors.Join(file.Read("rho", row, rho), file.Close()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("step %d, %v cells, rho %.3f\n", file.Step, file.Mesh.Cells, rho)
	// Output: step 3, [12 8 1] cells, rho [0.922 1.082 1.135]
}
