package casefile_test

import (
	"fmt"

	"rmhd/io/casefile"
)

func ExampleLoad() {
	c, err := casefile.Load("orszag-tang", "mesh.cells=[128,128]", "scheme.name=ec6")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(c.Problem.Mesh.Cells, c.Problem.Scheme.Name, c.NextOutput(0), c.End)
	// Output: [128 128 1] EC6 2.818127 6.8558
}
