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
	// Every adds its multiples to Times, unless it is 0. With a Factor, it adds itself times the powers of that instead.
	Every, Factor float64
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
	after, next := justAfter(t), c.End
	consider := func(candidate float64) {
		if candidate > after && candidate < justBefore(next) {
			next = candidate
		}
	}
	for _, listed := range c.Output.Times {
		consider(listed)
	}
	if o := c.Output; o.Every > 0 {
		for ahead := range 3 {
			consider(o.regularTime(math.Floor(o.regularIndex(t)) + float64(ahead)))
		}
	}
	return next
}

func justAfter(t float64) float64  { return t * (1 + math.Copysign(sameTime, t)) }
func justBefore(t float64) float64 { return t * (1 - math.Copysign(sameTime, t)) }

// regularTime returns one of the times that Every gives, and regularIndex is its inverse, up to round-off.
func (o Output) regularTime(index float64) float64 {
	if o.Factor == 0 {
		return multiple(index, o.Every)
	}
	// A whole power takes only multiplications, so it is the same on any processor.
	return roundDigits(o.Every*math.Pow(o.Factor, index), 14)
}

func (o Output) regularIndex(t float64) float64 {
	if o.Factor == 0 {
		return t / o.Every
	}
	return (math.Log(max(t, o.Every)) - math.Log(o.Every)) / math.Log(o.Factor)
}

// Count returns the number of output times from a start to an end, with both.
func (o Output) Count(start, end float64) float64 {
	if start == end {
		return 1
	}
	count, previous := 2.0, start
	if o.Every > 0 {
		count += o.regularUpTo(justBefore(end), true) - o.regularUpTo(justAfter(start), false)
	}
	for _, t := range o.Times {
		isRegular := o.Every > 0 && o.regularUpTo(justAfter(t), false) > o.regularUpTo(justBefore(t), true)
		if t > justAfter(previous) && t < justBefore(end) && !isRegular {
			count++
		}
		previous = max(previous, t)
	}
	return count
}

// regularUpTo returns the index of the last regular time up to t, or strictly before it.
func (o Output) regularUpTo(t float64, isStrict bool) float64 {
	index := math.Round(o.regularIndex(t))
	if nearest := o.regularTime(index); nearest > t || isStrict && nearest == t {
		return index - 1
	}
	return index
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
	if len(o.Times) > 0 && o.Times[0] < min(p.StartTime, 0) {
		f.fail("output.times", "a time must not be negative and before the start, at t = %g", p.StartTime)
	}
	o.Factor = readFactor(f, o.Every)
	checkEvery(f, "output.every", "snapshots", o, p.StartTime, end)
	o.Float32 = f.word("output.precision", "float64", []string{"float64", "float32"}) == "float32"
	return o
}

func readFactor(f *formulas, every float64) float64 {
	const key = "output.factor"
	if !f.typed.Has(key) || every == 0 && f.outranks("output.every", key) {
		return 0
	}
	factor := f.number(key)
	if every == 0 {
		f.fail(key, "it needs output.every, the first of the times that it multiplies")
	} else if !(factor > 1) {
		f.fail(key, "it must be above 1, for each time is that much later than the last")
	}
	return factor
}

// checkEvery counts from 0, for times far from there could not be told apart.
func checkEvery(f *formulas, key, files string, o Output, start, end float64) {
	if f.err != nil || o.Every == 0 {
		return
	}
	if count := o.regularIndex(max(end, -start)); count > maxOutputs {
		f.fail(key, "that is %.3g %s up to time.end: the limit is %g", count, files, maxOutputs)
	}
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
