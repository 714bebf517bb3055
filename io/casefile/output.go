package casefile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"rmhd/internal/text/duration"
	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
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

func (r *resolver) readOutput() {
	const fieldsKey = "output.fields"
	// The file's list of fields cannot know of a tracer that an override adds.
	for _, name := range r.tracerNames() {
		if _, known := spelling.Match(name, wordsOf(r.filesTracers)); !known && r.has(fieldsKey) && !r.doc.Overridden(fieldsKey) {
			r.doc.Set(fieldsKey, append(r.bareList(fieldsKey), name))
		}
	}
	r.Output = Output{
		Times:     r.numbers("output.times"),
		Every:     r.positive("output.every"),
		Snapshots: r.flag("output.snapshots"),
		Fields:    r.fieldList(fieldsKey, r.Problem.FieldNames(), append(document.Primitives(), r.tracerNames()...)),
	}
	slices.Sort(r.Output.Times)
	if len(r.Output.Times) > 0 && r.Output.Times[0] < 0 {
		r.fail("output.times", "a time must not be negative: a run starts at t = 0")
	}
	if every := r.Output.Every; every > 0 && r.End/every > maxOutputs {
		r.fail("output.every", "that is %.3g snapshots up to time.end: the limit is %g", r.End/every, maxOutputs)
	}
	r.setDefault("output.precision", "float64")
	r.Output.Float32 = r.word("output.precision", []string{"float64", "float32"}) == "float32"
	r.readCheckpointInterval()
}

// fieldList reads a choice of fields, and puts it in the order of the choices.
func (r *resolver) fieldList(key string, choices, byDefault []string) []string {
	r.setDefault(key, anyList(byDefault))
	chosen := map[string]bool{}
	for _, entry := range r.bareList(key) {
		if r.doc.Overridden(key) || !r.isDroppedTracer(strings.TrimSuffix(asText(entry), ifStored)) {
			chosen[r.choose(key, entry, choices)] = true
		}
	}
	if len(chosen) == 0 {
		r.fail(key, "it needs at least one of %s", strings.Join(choices, ", "))
	}
	fields := slices.DeleteFunc(slices.Clone(choices), func(name string) bool { return !chosen[name] })
	r.doc.Set(key, anyList(fields))
	return fields
}

func (r *resolver) readCheckpointInterval() {
	const key = "checkpoint.interval"
	r.setDefault(key, "30m")
	text := asText(r.doc.Get(key))
	if strings.EqualFold(text, "never") {
		return
	}
	interval, err := duration.Parse(text, time.Second)
	if err != nil {
		r.fail(key, `it is a wall time such as "30m", or "never": %w`, err)
	}
	r.CheckpointInterval = interval
}

func (r *resolver) readIO() {
	// MPI ends the program on a longer hint; these are Open MPI's limits, the tightest.
	const maxName, maxValue = 35, 255
	if key := "io.alignment"; r.has(key) {
		r.IO.Alignment = int64(r.count(key, r.doc.Get(key), 0))
		if r.IO.Alignment > 1<<32 {
			r.fail(key, "the limit is 2^32 bytes")
		}
	}
	r.IO.Hints = map[string]string{}
	for _, name := range r.doc.Names(document.Hints) {
		key := document.Hints + "." + name
		switch r.doc.Get(key).(type) {
		case string, float64, bool:
		default:
			r.fail(key, "a hint is one word or number")
		}
		value := asText(r.doc.Get(key))
		if len(name) > maxName || len(value) > maxValue || value == "" {
			r.fail(key, "a hint has a name of up to %d characters and a value of 1 to %d", maxName, maxValue)
		}
		r.IO.Hints[strings.ToLower(name)] = value
	}
}
