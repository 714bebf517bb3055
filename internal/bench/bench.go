// Package bench times the solver on the Orszag-Tang vortex, with no output.
package bench

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/internal/platform/vector"
	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
	"rmhd/solver"
)

// Options choose what is timed.
type Options struct {
	// Cells lists the sizes, as "256,256" or as a case file does.
	Cells     string
	Overrides []string
	// Steps is the number of timed steps; 0 takes as many as fill Duration.
	Steps    int
	Duration time.Duration
	Threads  int
	Node     machine.Node
}

// Result is the same on all ranks, but for the times, which are rank 0's.
type Result struct {
	Scheme  string `json:"scheme"`
	Basis   string `json:"basis"`
	Cells   []int  `json:"cells"`
	Ranks   int    `json:"ranks"`
	Threads int    `json:"threads"`
	Vector  string `json:"vector"`
	Steps   int    `json:"steps"`
	Stages  int    `json:"stages"`

	Seconds float64 `json:"solver_seconds"`
	// Cost is wall time over the cells of all ranks, as in summary.json.
	Cost   float64 `json:"ns_per_cell_stage"`
	Phases Phases  `json:"phase_ns_per_cell_stage"`
	// Memory is the peak resident size of all ranks, the program itself included.
	Memory       int64   `json:"memory_bytes"`
	BytesPerCell float64 `json:"bytes_per_cell"`
}

// Phases split Result.Cost as solver.Timings does.
type Phases struct {
	Sweep   float64 `json:"sweep"`
	Limiter float64 `json:"limiter"`
	Survey  float64 `json:"survey"`
	Halo    float64 `json:"halo"`
	Reduce  float64 `json:"reduce"`
}

func (o Options) sizes() []string {
	return strings.FieldsFunc(o.Cells, func(r rune) bool { return strings.ContainsRune("[],x ", r) })
}

// vortex returns the case in one to three dimensions; in three the flow varies along z too.
func vortex(o Options) (*casefile.Case, error) {
	cells := o.sizes()
	lower, upper := slices.Repeat([]string{"0"}, len(cells)), slices.Repeat([]string{`"2*pi"`}, len(cells))
	list := func(key string, entries []string) string { return key + "=[" + strings.Join(entries, ",") + "]" }
	overrides := []string{"scheme.name=auto", "time.cfl=auto", list("mesh.cells", cells), list("mesh.lower", lower), list("mesh.upper", upper)}
	if len(cells) == 3 {
		overrides = append(overrides, "boundary.z=periodic", "initial.v3=0.05*sin(z)")
	}
	return casefile.Load("orszag-tang", append(overrides, o.Overrides...)...)
}

func setUp(comm halo.Comm, o Options) (*solver.Solver, *casefile.Case, error) {
	threads := machine.UseThreads(o.Node, o.Threads)
	c, err := vortex(o)
	var plan preflight.Plan
	if err == nil {
		plan, err = preflight.NewPlan(c, comm.Size(), threads)
	}
	if err == nil {
		err = plan.Fit(o.Node.Ranks, machine.NodeMemory())
	}
	if err = halo.Agree(comm, cmp.Or(err, vector.CheckAsked())); err != nil {
		return nil, nil, err
	}
	s, err := solver.New(c.Problem, solver.Options{Comm: comm, Ranks: c.Ranks, Threads: threads, Vector: vector.Asked()})
	return s, c, err
}

// Run times some steps, after one that touches all the memory. It is collective.
func Run(comm halo.Comm, o Options) (Result, error) {
	s, c, err := setUp(comm, o)
	if err != nil {
		return Result{}, exit.BadInput(err)
	}
	defer s.Close()
	if err := s.Step(math.Inf(1)); err != nil {
		return Result{}, err
	}
	warm, began, steps := s.Timings(), time.Now(), 0
	for ; o.Steps == 0 && s.Signals() == 0 || steps < o.Steps; steps++ {
		if time.Since(began) > o.Duration {
			s.Signal(1)
		}
		if err := s.Step(math.Inf(1)); err != nil {
			return Result{}, err
		}
	}
	elapsed, spent, mesh := time.Since(began), s.Timings(), c.Problem.Mesh
	stages := spent.Stages - warm.Stages
	cost := func(d time.Duration) float64 { return float64(d) / float64(stages) / float64(mesh.CellCount()) }
	memory, err := peakMemory(comm)
	return Result{
		Scheme: c.Problem.Scheme.Name, Basis: c.Problem.Scheme.Basis, Cells: mesh.Cells[:len(o.sizes())],
		Ranks: comm.Size(), Threads: s.Threads(), Vector: s.Vector(), Steps: steps, Stages: stages,
		Seconds: elapsed.Seconds(), Cost: cost(elapsed),
		Phases: Phases{
			Sweep: cost(spent.Sweep - warm.Sweep), Limiter: cost(spent.Limiter - warm.Limiter),
			Survey: cost(spent.Survey - warm.Survey), Halo: cost(spent.Halo - warm.Halo), Reduce: cost(spent.Reduce - warm.Reduce),
		},
		Memory: memory, BytesPerCell: float64(memory) / float64(mesh.CellCount()),
	}, err
}

func peakMemory(comm halo.Comm) (int64, error) {
	var usage unix.Rusage
	err := halo.Agree(comm, unix.Getrusage(unix.RUSAGE_SELF, &usage))
	var totals halo.Totals
	totals.Count[0] = usage.Maxrss * 1024
	halo.Reduce(comm, &totals)
	return totals.Count[0], err
}

// Print writes the result for a person.
func (r Result) Print(out io.Writer) error {
	cells := [3]int{1, 1, 1}
	copy(cells[:], r.Cells)
	scheme := r.Scheme
	if (solver.Scheme{Name: scheme}).Traits().HasBases {
		scheme += " in the " + r.Basis + " basis"
	}
	text := fmt.Sprintf("Orszag-Tang, %s cells, %s, %s of %s, vector path %s\n"+
		"%d steps, %d stages in %.2f s\n\ncost     %7.1f ns per cell and stage\n",
		preflight.Shape(cells), scheme, preflight.Count(r.Ranks, "rank"), preflight.Count(r.Threads, "thread"), r.Vector,
		r.Steps, r.Stages, r.Seconds, r.Cost)
	for _, phase := range []struct {
		name, what string
		cost       float64
	}{
		{"sweep", "fluxes, update and recovery", r.Phases.Sweep},
		{"limiter", "stages computed again for positivity", r.Phases.Limiter},
		{"survey", "wave speeds and diagnostics", r.Phases.Survey},
		{"halo", "ghost cells, with waiting", r.Phases.Halo},
		{"reduce", "waiting for the reduction", r.Phases.Reduce},
	} {
		text += fmt.Sprintf("  %-7s%7.1f %5.1f%%  %s\n", phase.name, phase.cost, 100*phase.cost/r.Cost, phase.what)
	}
	_, err := fmt.Fprintf(out, "%smemory   %7.0f bytes per cell (%s resident, the program included)\n", text, r.BytesPerCell, preflight.Bytes(r.Memory))
	return err
}
