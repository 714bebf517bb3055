package document

import (
	"regexp"
	"strings"
)

// peerAdvice says what to write for a key of Athena++'s athinput or of pluto.ini,
// or returns "". Such a key often looks like one of ours that means something else.
func peerAdvice(path string) string {
	const (
		output     = `(output\d*|static.grid.output)\.`
		anyTable   = `(.*\.)?`
		didYouMean = "did you mean "
	)
	// On Athena++'s command line a slash follows the table.
	path = strings.ReplaceAll(strings.ToLower(path), "/", ".")
	for _, rule := range [][2]string{
		{output + `(dt|interval|dbl|flt|vtk|tab)(\.h5)?`, didYouMean + "output.every? It is the time between snapshots"},
		{output + `(variables?|uservar)`, didYouMean + "output.fields?"},
		{output + `(file_type|data_format)`, "snapshots are always HDF5; output.precision sets their precision, and rmhd export writes CSV"},
		{output + `(dcycle|dn)`, "snapshots go by time, not by steps: set output.every or output.times"},
		{`(checkpoint|restart|rst)\.(dt|every)`, didYouMean + "checkpoint.interval? It is in wall time"},
		{anyTable + `(problem_id|output_dir|log_dir)`, "the flag --out names the folder of a run"},
		{anyTable + `(tlim|tstop|tmax|t_end)`, didYouMean + "time.end?"},
		{anyTable + `(nlim|maxsteps)`, didYouMean + "time.max_steps?"},
		{anyTable + `cfl_number`, didYouMean + "time.cfl?"},
		{anyTable + `(first_dt|cfl_max_var)`, "leave it out: every step follows from time.cfl, the first too"},
		{anyTable + `(refinement|numlevel|num_levels|max_?levels?|amr)`, didYouMean + "refine.levels? It counts the levels finer than the mesh"},
		{anyTable + `(refine_thresh|threshold)`, didYouMean + "refine.tolerance?"},
		{`refinement\d+\..*`, didYouMean + `refine.at_least? It takes a formula, as in "abs(x) < 1 ? 2 : 0"`},
		{`meshblock\..*`, "each rank has one block, and mesh.ranks sets the number of blocks along each direction"},
		{anyTable + `(n[xyz]|nx[123]|resolution)`, didYouMean + "mesh.cells? It lists all directions, as in [128, 64]"},
		{anyTable + `(x[123]|[xyz])_?min`, didYouMean + "mesh.lower? It lists all directions, as in [0, -1]"},
		{anyTable + `(x[123]|[xyz])_?max`, didYouMean + "mesh.upper? It lists all directions, as in [2, 1]"},
		{anyTable + `x[123]-grid`, didYouMean + "mesh.cells, mesh.lower and mesh.upper?"},
		{anyTable + `([io]x1_bc|x1[-_](beg|end))`, didYouMean + "boundary.x? It takes one word, or [lower, upper]"},
		{anyTable + `([io]x2_bc|x2[-_](beg|end))`, didYouMean + "boundary.y? It takes one word, or [lower, upper]"},
		{anyTable + `([io]x3_bc|x3[-_](beg|end))`, didYouMean + "boundary.z? It takes one word, or [lower, upper]"},
		{anyTable + `(xorder|reconstruction)`, didYouMean + "scheme.name? Its digit is the order"},
		{anyTable + `(solver|flux)`, didYouMean + "scheme.dissipation?"},
		{anyTable + `time_stepping`, didYouMean + "time.integrator?"},
		{anyTable + `([dp]floor|sigma_max|beta_min|gamma_max)`,
			"leave it out: there are no floors or caps, and scheme.positivity keeps cells physical"},
		{anyTable + `(coord|coordinates|coordinate_system)`, didYouMean + "mesh.geometry?"},
		{anyTable + `(x[123]rat|stretch|grid_type)`, didYouMean + `mesh.map.x? It takes "log", or a formula of s such as "sinh(3*s)"`},
		{anyTable + `(ntracer|nscalars)`, didYouMean + `physics.tracers? It lists their names, as in ["jet"]`},
		{anyTable + `(body_force|gravity|grav_acc[123]|force)`, didYouMean + "source.f1, f2 and f3? They are a force per volume"},
		{anyTable + `cooling`, didYouMean + "source.heating? A negative value cools"},
		{`((boundary|mesh\.map)\.(r|theta|phi)|inflow\.(r|theta|phi)_.*)`,
			"the directions are x, y and z on every mesh: they stand for r, phi, z on a cylindrical one, and r, theta, phi on a spherical one"},
		{anyTable + `[vubaf]_?(r|theta|phi)`,
			"components are numbered 1, 2, 3: along r, phi, z on a cylindrical mesh, and r, theta, phi on a spherical one"},
		{anyTable + `num_threads`, "the flag --threads sets the threads of a rank"},
		{`(problem|parameters)\..*`, "your own numbers go under [params], and the formulas of [initial] use them"},
	} {
		if regexp.MustCompile("^(" + rule[0] + ")$").MatchString(path) {
			return rule[1]
		}
	}
	return ""
}
