package casefile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"rmhd/internal/text/duration"
	"rmhd/io/casefile/internal/document"
	"rmhd/solver"
)

// Output says when snapshots are written and what they hold.
type Output struct {
	// Times rise, and may lie past the end of the run.
	Times []float64
	// Every adds its multiples to Times, unless it is 0.
	Every float64
	// Snapshots is false if the run writes no snapshots and no final checkpoint.
	Snapshots bool
	// Fields are some of the problem's FieldNames, in that order.
	Fields  []string
	Float32 bool
}

const (
	// sameTime is the relative gap below which two output times are one, so
	// that round-off never makes a tiny step and a second snapshot.
	sameTime = 1e-12
	// maxOutputs bounds time.end / output.every.
	maxOutputs = 1e9
)

// NextOutput returns the first output time after t, or End if that comes first.
func (c *Case) NextOutput(t float64) float64 {
	after, next := t*(1+sameTime), c.End
	consider := func(candidate float64) {
		if candidate > after && candidate < next*(1-sameTime) {
			next = candidate
		}
	}
	for _, listed := range c.Output.Times {
		consider(listed)
	}
	if every := c.Output.Every; every > 0 {
		for ahead := range 3 {
			consider(multiple(math.Floor(t/every)+float64(ahead), every))
		}
	}
	return next
}

// multiple returns n times a step as one would write it: 3 times 0.1 is 0.3. A
// run that ended at 0.3 and goes on then takes the steps of an unbroken one.
func multiple(n, step float64) float64 {
	if roundDigits(step, 12) == step {
		return roundDigits(n*step, 15)
	}
	return n * step
}

func roundDigits(value float64, digits int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	if err != nil {
		return value // rounding up overflowed
	}
	return rounded
}

func readOutput(f *formulas, p solver.Problem, end float64) Output {
	tracers := f.typed.Tracers()
	// The file's list of fields cannot know of a tracer that an override adds.
	added := slices.DeleteFunc(slices.Clone(tracers), f.typed.FileHasTracer)
	o := Output{
		Times:     f.numbers("output.times"),
		Every:     f.positive("output.every"),
		Snapshots: f.flag("output.snapshots"),
		Fields:    readFields(f.reader, "output.fields", p.FieldNames(), append(document.Primitives(), tracers...), added...),
	}
	slices.Sort(o.Times)
	if len(o.Times) > 0 && o.Times[0] < 0 {
		f.fail("output.times", "a time must not be negative: a run starts at t = 0")
	}
	if o.Every > 0 && end/o.Every > maxOutputs {
		f.fail("output.every", "that is %.3g snapshots up to time.end: the limit is %g", end/o.Every, maxOutputs)
	}
	o.Float32 = f.word("output.precision", "float64", []string{"float64", "float32"}) == "float32"
	return o
}

// readFields reads a choice of fields, and puts it in the order of the choices. A list
// in the file gains the added fields, and loses the tracers that an override has dropped.
func readFields(in *reader, key string, choices, byDefault []string, added ...string) []string {
	entries := anyList(byDefault)
	if in.typed.Has(key) {
		entries = in.bareList(key)
	}
	if !in.typed.Overridden(key) {
		entries = slices.DeleteFunc(slices.Concat(entries, anyList(added)), func(entry any) bool {
			return in.typed.IsDroppedTracer(strings.TrimSuffix(document.Text(entry), ifStored))
		})
	}
	chosen := map[string]bool{}
	for _, entry := range entries {
		chosen[in.choose(key, entry, choices)] = true
	}
	if len(chosen) == 0 {
		in.fail(key, "it needs at least one of %s", strings.Join(choices, ", "))
	}
	fields := slices.DeleteFunc(slices.Clone(choices), func(name string) bool { return !chosen[name] })
	in.resolved[key] = anyList(fields)
	return fields
}

func readCheckpointInterval(in *reader) time.Duration {
	const key = "checkpoint.interval"
	value := in.valueOr(key, "30m")
	in.resolved[key] = value
	if strings.EqualFold(document.Text(value), "never") {
		return 0
	}
	interval, err := duration.Parse(document.Text(value), time.Second)
	if err != nil {
		in.fail(key, `it is a wall time such as "30m", or "never": %w`, err)
	}
	return interval
}

func readIO(f *formulas) IO {
	// MPI ends the program on a longer hint; these are Open MPI's limits, the tightest.
	const maxName, maxValue = 35, 255
	tuning := IO{Hints: map[string]string{}}
	if key := "io.alignment"; f.typed.Has(key) {
		tuning.Alignment = int64(f.count(key, f.scalar(key), 0))
		if tuning.Alignment > 1<<32 {
			f.fail(key, "the limit is 2^32 bytes")
		}
	}
	for _, name := range f.typed.Names(document.Hints) {
		key := document.Hints + "." + name
		switch f.typed.Get(key).(type) {
		case string, float64, bool:
		default:
			f.fail(key, "a hint is one word or number")
		}
		value := document.Text(f.typed.Get(key))
		if len(name) > maxName || len(value) > maxValue || value == "" {
			f.fail(key, "a hint has a name of up to %d characters and a value of 1 to %d", maxName, maxValue)
		}
		tuning.Hints[strings.ToLower(name)], f.resolved[key] = value, f.typed.Get(key)
	}
	return tuning
}
