package kerneltest

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"rmhd/internal/platform/row"
	"rmhd/internal/platform/vector"
	"rmhd/physics"
	"rmhd/solver/internal/stencil"
)

// buffer is the memory of one row, with row.Margin cells before it.
type buffer struct {
	element reflect.Type
	stride  int
	values  []float64
	// isOverlaid says that the cells of other rows lie around its own.
	isOverlaid bool
}

func (b *buffer) fields() int                { return int(b.element.Size()) / 8 }
func (b *buffer) word(field, i int) *float64 { return &b.values[row.Margin+field*b.stride+i] }

// room returns all the memory of one field. The rest of a Pitch belongs to other rows.
func (b *buffer) room(field int) []float64 {
	if b.stride == row.Pitch {
		return b.values[field*b.stride:][:row.Length]
	}
	return b.values[field*b.stride:][:b.stride]
}

// call is one variant of a kernel, with its arguments.
type call struct {
	Kernel
	n       int
	gas     physics.Gas
	buffers []*buffer
	// arguments are those of the method after n, and rows the buffers behind each.
	arguments []reflect.Value
	rows      [][]*buffer
}

// floats views a value that is made of float64.
func floats(pointer reflect.Value) []float64 {
	return unsafe.Slice((*float64)(pointer.UnsafePointer()), pointer.Type().Elem().Size()/8)
}

// disguised returns a row or a span as one of the given type, which has the same layout.
func disguised[T any](as reflect.Type, v T) reflect.Value {
	return reflect.NewAt(as, unsafe.Pointer(&v)).Elem()
}

func newCall(k Kernel, variant []int, n int, random *rand.Rand) *call {
	c := &call{Kernel: k, n: n, gas: physics.Gas{Gamma: 1.4}}
	next := func() (choice int) {
		choice, variant = variant[0], variant[1:]
		return choice
	}
	formula, method := reflect.TypeOf(k.Formula), reflect.TypeOf(k.Method)
	for i := range formula.NumIn() {
		first := len(c.buffers)
		c.arguments = append(c.arguments, c.argument(formula.In(i), method.In(i+2), next, random))
		c.rows = append(c.rows, c.buffers[first:])
		if slices.Contains(k.Adjacent, i) {
			overlay(c.arguments[i], c.rows[i])
		}
	}
	var state []float64
	for range n {
		state = append(state, c.drawLane(random)...)
	}
	c.restore(state)
	return c
}

// overlay makes the rows of a window those of one buffer, each a cell further on.
func overlay(window reflect.Value, rows []*buffer) {
	for i, b := range rows {
		b.values, b.isOverlaid = rows[0].values[i:], true
		window.Elem().Index(i).Set(disguised(window.Elem().Index(i).Type(), row.Over(b.values[row.Margin:])))
	}
}

// drawLane looks for data within the formula's domain: those of which it makes no NaN.
func (c *call) drawLane(random *rand.Rand) (state []float64) {
	const tries = 100
	for range tries {
		l := newLane(random, c.gas)
		state = state[:0]
		for _, b := range c.buffers {
			for _, x := range l.draw(b.element) {
				state = append(state, settled(x, random))
			}
		}
		if !slices.ContainsFunc(c.runFormula(state), math.IsNaN) {
			break
		}
	}
	return state
}

// laneWords returns the length of the state of one lane.
func (c *call) laneWords() (words int) {
	for _, b := range c.buffers {
		words += b.fields()
	}
	return words
}

// argument makes what the method takes for one parameter of the formula.
func (c *call) argument(parameter, taken reflect.Type, next func() int, random *rand.Rand) reflect.Value {
	switch {
	case parameter == reflect.TypeFor[*stencil.Stencil]():
		return reflect.ValueOf(stencil.New(next()))
	case strings.HasPrefix(taken.Name(), "Span["):
		b := c.allocate(parameter.Elem(), row.Length+row.Lanes*(1+len(c.buffers)))
		return disguised(taken, row.SpanOver[float64](b.values[row.Margin:], b.stride))
	case strings.HasPrefix(taken.Name(), "Row["):
		return disguised(taken, row.Over(c.allocate(parameter.Elem(), row.Pitch).values[row.Margin:]))
	case taken.Kind() == reflect.Pointer:
		window := reflect.New(taken.Elem())
		for _, r := range window.Elem().Seq2() {
			r.Set(c.argument(parameter.Elem(), r.Type(), next, random))
		}
		return window
	}
	value := reflect.New(taken)
	fill(value.Elem(), next, random)
	if gas, ok := reflect.TypeAssert[*physics.Gas](value); ok {
		gas.Gamma = c.gas.Gamma
		c.gas = *gas
	}
	return value.Elem()
}

// fill sets a fixed or uniform parameter, unexported fields included.
func fill(v reflect.Value, next func() int, random *rand.Rand) {
	switch v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem(); {
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			fill(field, next, random)
		}
	case v.Kind() == reflect.Array:
		for _, element := range v.Seq2() {
			fill(element, next, random)
		}
	case v.Kind() == reflect.Bool:
		v.SetBool(next() == 1)
	case v.CanFloat():
		v.SetFloat(settled(0.1+0.8*random.Float64(), random))
	default:
		v.Set(reflect.ValueOf(next()).Convert(v.Type()))
	}
}

// untouched fills the memory around the cells. It is large, so that a reduction which reads it shows.
const untouched = 12345.678

func isTouched(x float64) bool { return x != untouched }

func (c *call) allocate(element reflect.Type, stride int) *buffer {
	b := &buffer{element: element, stride: stride}
	// As in an arena, rows of one type lie side by side.
	for _, earlier := range c.buffers {
		if earlier.element == element && earlier.stride == stride {
			b.values = earlier.values[row.Length:]
		}
	}
	if len(b.values) < (b.fields()-1)*stride+row.Length {
		b.values = row.Aligned(b.fields() * stride)
	}
	for field := range b.fields() {
		room := b.room(field)
		for i := range room {
			room[i] = untouched
		}
	}
	c.buffers = append(c.buffers, b)
	return b
}

// state returns all fields of all rows, lane by lane.
func (c *call) state() (all []float64) {
	c.update(func(x float64) float64 {
		all = append(all, x)
		return x
	})
	return all
}

func (c *call) update(change func(float64) float64) {
	for i := range c.n {
		for _, b := range c.buffers {
			for field := range b.fields() {
				*b.word(field, i) = change(*b.word(field, i))
			}
		}
	}
}

func (c *call) restore(state []float64) {
	c.update(func(float64) (x float64) {
		x, state = state[0], state[1:]
		return x
	})
}

// strayed reports whether anything was written outside the cells and their overrun.
func (c *call) strayed() bool {
	end := (c.n + row.Lanes - 1) / row.Lanes * row.Lanes
	for _, b := range c.buffers {
		for field := 0; field < b.fields() && !b.isOverlaid; field++ {
			if room := b.room(field); slices.ContainsFunc(slices.Concat(room[:row.Margin], room[row.Margin+end:]), isTouched) {
				return true
			}
		}
	}
	return false
}

func numbersOf(results []reflect.Value) []float64 {
	if len(results) == 0 {
		return nil
	}
	result := reflect.New(results[0].Type())
	result.Elem().Set(results[0])
	return floats(result)
}

// run returns the state that a path makes of a state, and then its result.
func (c *call) run(path vector.Path, state []float64) []float64 {
	c.restore(state)
	method := reflect.ValueOf(c.Method)
	leading := []reflect.Value{reflect.ValueOf(path).Convert(method.Type().In(0)), reflect.ValueOf(c.n)}
	result := numbersOf(method.Call(append(leading, c.arguments...)))
	return append(c.state(), result...)
}

// runFormula is run with the formula itself, lane by lane. It owes nothing to the generator.
func (c *call) runFormula(state []float64) []float64 {
	var after, total []float64
	for own := range slices.Chunk(state, c.laneWords()) {
		own = slices.Clone(own)
		result := numbersOf(reflect.ValueOf(c.Formula).Call(c.laneArguments(own)))
		for k, x := range total {
			if c.Reduce == "sum" {
				result[k] += x
			} else if x > result[k] || math.IsNaN(result[k]) {
				result[k] = x
			}
		}
		after, total = append(after, own...), result
	}
	return append(after, total...)
}

// laneArguments returns the formula's arguments, whose pointers point into the state of one lane.
func (c *call) laneArguments(state []float64) []reflect.Value {
	arguments := slices.Clone(c.arguments)
	for i, rows := range c.rows {
		if len(rows) > 0 {
			arguments[i] = reflect.New(reflect.TypeOf(c.Formula).In(i)).Elem()
		}
		for j, b := range rows {
			target := arguments[i]
			if target.Kind() == reflect.Array {
				target = target.Index(j)
			}
			target.Set(reflect.NewAt(b.element, unsafe.Pointer(&state[0])))
			state = state[b.fields():]
		}
	}
	return arguments
}
