package verify

import (
	"fmt"
	"math"
	"strconv"

	"rmhd/solver"
)

// orderShortfall is how far an order measured on finite grids may lie below the design order.
const orderShortfall = 0.2

// refinement is one scheme on a grid and on another twice as fine.
type refinement struct {
	scheme string
	size   int
	build  func(scheme string, size int) trial
}

func checkOrders(l *lab, f *findings) error {
	return measureOrders(l, f, []refinement{
		{"EC2", 64, alfven}, {"EC8", 32, alfven}, {"ES1", 128, alfven}, {"ES2", 128, alfven},
		{"ES3", 128, alfven}, {"ES6", 32, alfven}, {"ES7", 32, alfven},
	})
}

func checkOblique(l *lab, f *findings) error {
	studies := []refinement{{"EC6", 8, oblique2D}, {"ES5", 8, oblique2D}, {"ES5", 4, oblique3D}}
	if l.Full {
		studies = nil
		for _, scheme := range solver.SchemeNames() {
			studies = append(studies, refinement{scheme, 8, oblique2D})
		}
		studies = append(studies, []refinement{{"EC4", 4, oblique3D}, {"EC6", 4, oblique3D}, {"ES3", 6, oblique3D}, {"ES4", 6, oblique3D}, {"ES5", 4, oblique3D}, {"ES7", 4, oblique3D}}...)
	}
	return measureOrders(l, f, studies)
}

func measureOrders(l *lab, f *findings, studies []refinement) error {
	var trials []trial
	for _, s := range studies {
		trials = append(trials, s.build(s.scheme, s.size), s.build(s.scheme, 2*s.size))
	}
	outcomes, err := l.runAll(trials)
	if err != nil {
		return err
	}
	for i, s := range studies {
		coarse, fine := outcomes[2*i], outcomes[2*i+1]
		f.add(orderRow(fmt.Sprintf("%s, %s to %s", s.scheme, coarse.grid(), fine.grid()), s.scheme, coarse.errors["v2"].L1, fine.errors["v2"].L1))
	}
	return nil
}

// orderRow holds the errors on a grid, and on one twice as fine, to a scheme's design order.
func orderRow(what, scheme string, coarse, fine float64) row {
	design := solver.Scheme{Name: scheme}.Order()
	order, least := math.Log2(coarse/fine), float64(design)-orderShortfall
	return row{
		what: what, ours: fmt.Sprintf("%.2f (l1 %.2e)", order, fine),
		paper: strconv.Itoa(design), required: fmt.Sprintf("at least %.1f", least), pass: order >= least,
	}
}

// grid names the mesh, as in "64×48".
func (o *outcome) grid() string {
	text := strconv.Itoa(o.Problem.Mesh.Cells[0])
	for _, n := range o.Problem.Mesh.Cells[1:] {
		if n > 1 {
			text += "×" + strconv.Itoa(n)
		}
	}
	return text
}

func oblique2D(scheme string, size int) trial {
	return oblique(scheme, size, cells(4*size, 5*size), "mesh.lower=[0,0]", `mesh.upper=["1/n1","1/n2"]`,
		"params.n1=3/5", "params.n2=4/5", "params.n3=0")
}

func oblique3D(scheme string, size int) trial {
	return oblique(scheme, size, cells(4*size, 5*size, 6*size), "mesh.lower=[0,0,0]", `mesh.upper=["1/n1","1/n2","1/n3"]`,
		"params.n1=7/11", "params.n2=6/11", "params.n3=6/11", "boundary.z=periodic")
}

func oblique(scheme string, size int, overrides ...string) trial {
	steps := math.Ceil(2 * math.Pow(float64(size), timePower(scheme)))
	overrides = append(overrides, "scheme.name="+scheme, fmt.Sprintf("time.dt=0.1/%g", steps))
	return ownCase("oblique", overrides...)
}
