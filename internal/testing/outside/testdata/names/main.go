// This program uses each Go name that the docs show. Its argument is the folder of a run.
package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/io/history"
	"rmhd/io/snapshot"
	"rmhd/physics"
	"rmhd/solver"
)

func main() {
	driftWave()
	fmt.Println("case:", must(casefile.Load("alfven", "mesh.cells=[32]")).Problem.Mesh.Cells, "cells")
	readRun(os.Args[1])
	useBasis()
}

func driftWave() {
	wave := func(at solver.Site) physics.Primitive {
		return physics.Primitive{Rho: 1 + 0.5*math.Sin(2*math.Pi*(at.X-0.5*at.T)), V: physics.Vec3{0.5}, B: physics.Vec3{}, P: 1}
	}
	var law physics.GasLaw = physics.IdealGas
	var comm halo.Comm = halo.Local(1)[0]
	s := must(solver.New(solver.Problem{
		Mesh:       must(decomp.NewMesh([]int{32}, []float64{0}, []float64{1})),
		Boundaries: [3][2]halo.Boundary{{halo.Periodic, halo.Periodic}},
		Law:        law,
		Gamma:      5.0 / 3,
		Initial:    wave,
		Scheme:     solver.Scheme{Name: "CT5"},
	}, solver.Options{Comm: comm, Threads: 1}))
	defer s.Close()
	for s.Diagnostics().Time < 1 {
		check(s.Step(1))
	}
	fmt.Printf("wave: mass %.6f, error below 1e-3: %v\n", s.Diagnostics().Mass, s.Errors(wave)["rho"].L1 < 1e-3)
}

func readRun(dir string) {
	file := must(snapshot.Open(filepath.Join(dir, "snap_00000.h5")))
	row := snapshot.Region{Count: [3]int{3, 1, 1}, Stride: [3]int{5, 1, 1}}
	rho := make([]float64, row.CellCount())
	check(file.Read("rho", row, rho))
	check(file.Close())
	fmt.Printf("snapshot: step %d, %v cells, rho %.3f\n", file.Step, file.Mesh.Cells, rho[2])

	table := must(history.Read(filepath.Join(dir, "history.csv")))
	fmt.Println("history:", len(must(table.Column("mass"))), "rows")
}

func useBasis() {
	gas := physics.Gas{Gamma: 5.0 / 3}
	point := gas.Point(physics.Primitive{Rho: 1, P: 1})
	var basis physics.Basis = gas.Basis(&point, &point, 0)
	fmt.Println("basis:", basis.Expand(basis.Project(point.W))[0] != 0 && basis.Damping(0) > 0 && basis.Unit(0) > 0)
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
