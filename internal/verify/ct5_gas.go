package verify

import "fmt"

// checkTaubMathews holds CT5 and the exact solver against each other: they share the gas law, and no other formula.
func checkTaubMathews(l *lab, f *findings) error {
	n := choose(l, 200, 1000)
	for _, t := range paperTubes() {
		at := func(n int) trial { return builtIn(t.name, cells(n), "physics.eos=taub-mathews").withCT5() }
		outcomes, err := l.runAll([]trial{at(n), at(4 * n)})
		if err != nil {
			return err
		}
		var failure [2]float64
		for i, o := range outcomes {
			exact, err := o.solve()
			if err != nil {
				return err
			}
			failure[i] = meanDistance(o.final()["rho"], exact.rho)
			f.figures["taub-mathews-"+t.name] = exact.figure(o, t.title+" with the Taub-Mathews gas")
		}
		// The error at a contact falls only as N^(-5/6), or to 0.31 here.
		f.add(row{
			what: fmt.Sprintf("%s, %d and %d cells", t.title, n, 4*n), ours: fmt.Sprintf("%.3e %.3e", failure[0], failure[1]),
			required: "falls to half or less", pass: failure[1] <= failure[0]/2,
		})
	}
	return nil
}
