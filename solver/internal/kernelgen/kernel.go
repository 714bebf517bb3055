package main

import (
	"cmp"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"rmhd/internal/platform/row"
	"rmhd/solver/internal/stencil"
)

// role says how a parameter of a formula becomes an argument of its kernel.
type role int

const (
	uniform role = iota // a value: the same for all lanes
	scratch             // a pointer: a row.Row
	span                // a pointer to a Cell: a row.Span in the block's own arrays
	ahead               // a pointer to an Ahead: a row.Span that is only fetched into the cache
	window              // an array of pointers: an array of row.Row
	fixed               // an int, bool or stencil: one kernel is made for each value
)

type parameter struct {
	name    string
	role    role
	element types.Type // what one lane holds
	count   int        // the number of rows
	// firstRow is set if the rows are adjacent, and so can all be reached from it.
	firstRow *stream
	// choices are the values of a fixed parameter, or of the int within a uniform one.
	choices []choice
}

// choice is one value of a fixed parameter.
type choice struct {
	value     any
	number    int    // what stands for it in the generated test
	label     string // for the names of the generated functions
	condition string // Go source that recognises it
}

// kernel is a formula marked for vectorisation.
type kernel struct {
	function            *types.Func
	parameters          []*parameter
	reduction           string // "", "max" or "sum"
	where               string // the condition that a variant's fixed parameters meet, or ""
	isSparse, isUnfused bool
	// A reduction writes to result, and reads the number of cells from count.
	result, count *stream
}

// stream is a pointer that the assembly addresses memory through.
type stream struct {
	parameter *parameter
	index     int // the row of a window, or the field of a span
}

// variant is a kernel traced with one choice for each fixed parameter.
type variant struct {
	*kernel
	*graph
	choices []choice
	results []number // what it reduces
}

// newKernel reads a directive such as "//kernel:rows axis=0..2 reduce=max".
func newKernel(function *types.Func, directive string) (*kernel, error) {
	options := map[string]string{}
	for _, word := range strings.Fields(directive) {
		key, text, _ := strings.Cut(word, "=")
		options[key] = text
	}
	k := &kernel{function: function, reduction: options["reduce"], where: options["where"]}
	_, k.isSparse = options["sparse"]
	_, k.isUnfused = options["unfused"]
	k.result, k.count = &stream{parameter: &parameter{name: "reduced"}}, &stream{parameter: &parameter{name: "n"}}
	if (k.reduction == "max" || k.reduction == "sum") != (function.Signature().Results().Len() == 1) {
		return nil, fmt.Errorf("%s: one result goes with reduce=max or reduce=sum", function.Name())
	}
	for v := range function.Signature().Params().Variables() {
		p, err := newParameter(v, options)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", function.Name(), err)
		}
		if p.name == "_" {
			p.name = fmt.Sprint("row", len(k.parameters))
		}
		k.parameters = append(k.parameters, p)
	}
	return k, k.checkOptions(options)
}

// checkOptions refuses an option that would have no effect.
func (k *kernel) checkOptions(options map[string]string) error {
	for key, text := range options {
		name, _, _ := strings.Cut(key, ".")
		isFor := func(p *parameter) bool {
			return p.name == name && p.choices != nil || key == "adjacent" && p.name == text && p.firstRow != nil
		}
		if !slices.Contains([]string{"reduce", "where", "sparse", "unfused"}, key) && !slices.ContainsFunc(k.parameters, isFor) {
			return fmt.Errorf("%s: the option %s is unknown, or fits no parameter", k.function.Name(), key)
		}
	}
	return nil
}

func newParameter(v *types.Var, options map[string]string) (_ *parameter, err error) {
	p := &parameter{name: v.Name(), element: v.Type(), count: 1}
	target := types.Unalias(v.Type())
	if array, ok := target.(*types.Array); ok {
		target, p.count = array.Elem(), int(array.Len())
	}
	pointer, isPointer := target.(*types.Pointer)
	switch {
	case target.String() == "*rmhd/solver/internal/stencil.Stencil":
		p.role = fixed
		for order := 1; order <= stencil.MaxOrder; order++ {
			p.choices = append(p.choices, choice{stencil.New(order), order, fmt.Sprint("Order", order), fmt.Sprint(p.name, ".Order == ", order)})
		}
	case hasInfo(v.Type(), types.IsBoolean):
		p.role, p.choices = fixed, []choice{{false, 0, "", "!" + p.name}, {true, 1, capitalised(p.name), p.name}}
	case hasInfo(v.Type(), types.IsInteger):
		p.role = fixed
		p.choices, err = intChoices(p.name, p.name, options[p.name])
	case target.String() == "*rmhd/physics.Cell":
		p.role, p.element = span, pointer.Elem()
	case target.String() == "*rmhd/solver/internal/kernel.Ahead":
		p.role, p.element = ahead, pointer.Elem()
	case isPointer && p.count > 1:
		p.role, p.element = window, pointer.Elem()
		if options["adjacent"] == p.name {
			p.firstRow = &stream{p, 0}
		}
	case isPointer:
		p.role, p.element = scratch, pointer.Elem()
	default:
		if fields, ok := target.Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				if name := p.name + "." + field.Name(); hasInfo(field.Type(), types.IsInteger) {
					p.choices, err = intChoices(name, field.Name(), cmp.Or(options[name], "0..0"))
				}
			}
		}
	}
	return p, err
}

// intChoices reads the range LOW..HIGH of the int that the Go source names.
func intChoices(source, label, option string) (choices []choice, err error) {
	var low, high int
	if _, err := fmt.Sscanf(option, "%d..%d", &low, &high); err != nil {
		return nil, fmt.Errorf("the directive needs %s=LOW..HIGH: %w", source, err)
	}
	for i := low; i <= high; i++ {
		choices = append(choices, choice{i, i, fmt.Sprint(capitalised(label), i), fmt.Sprint(source, " == ", i)})
	}
	return choices, nil
}

// wants reports whether the kernel's where= holds for a combination of choices.
func (k *kernel) wants(choices []choice) bool {
	condition := cmp.Or(k.where, "true")
	for _, c := range choices {
		name, _, _ := strings.Cut(c.condition, " == ")
		if i, ok := c.value.(int); ok {
			condition = regexp.MustCompile(`\b`+regexp.QuoteMeta(name)+`\b`).ReplaceAllString(condition, fmt.Sprint(i))
		}
	}
	result, err := types.Eval(token.NewFileSet(), nil, token.NoPos, condition)
	if err != nil {
		panic(unsupported{fmt.Errorf("%s: where=%s: %w", k.function.Name(), k.where, err)})
	}
	return constant.BoolVal(result.Value)
}

func capitalised(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// variants traces the kernel for every combination of its fixed parameters.
func (k *kernel) variants(p *program) []*variant {
	combinations := [][]choice{nil}
	for _, parameter := range k.parameters {
		if parameter.choices == nil {
			continue
		}
		var longer [][]choice
		for _, earlier := range combinations {
			for _, c := range parameter.choices {
				longer = append(longer, append(slices.Clone(earlier), c))
			}
		}
		combinations = longer
	}
	var all []*variant
	for _, choices := range combinations {
		if !k.wants(choices) {
			continue
		}
		v := &variant{kernel: k, graph: newGraph(!k.isUnfused), choices: choices}
		v.trace(p)
		all = append(all, v)
	}
	return all
}

// stem starts the names of the kernel's generated functions.
func (k *kernel) stem() string { return strings.ToLower(k.function.Name()[:1]) + k.function.Name()[1:] }

func (v *variant) name() string {
	name := v.stem()
	for _, c := range v.choices {
		name += c.label
	}
	return name
}

func (v *variant) trace(p *program) {
	var args []value
	var lanes []*variable
	choices := v.choices
	for _, parameter := range v.parameters {
		var rows aggregate
		switch parameter.role {
		case fixed:
			args, choices = append(args, v.embed(reflect.ValueOf(choices[0].value))), choices[1:]
		case uniform:
			args = append(args, v.input(parameter, 0))
			if parameter.choices != nil {
				fields := args[len(args)-1].(aggregate)
				fields[slices.IndexFunc(fields, func(f *variable) bool { return f.value == 0 })].value, choices = choices[0].value, choices[1:]
			}
		case ahead:
			for field := range numbers(v.input(parameter, 0)) {
				v.prefetches = append(v.prefetches, v.leaf(opPrefetch, place{&stream{parameter, field}, 0}).node)
			}
			args = append(args, &variable{})
		default:
			for i := range parameter.count {
				lanes = append(lanes, &variable{v.input(parameter, i), true})
				rows = append(rows, &variable{lanes[len(lanes)-1], true})
				if parameter.element.String() == "rmhd/solver/internal/kernel.Soon" {
					v.prefetches = append(v.prefetches, v.leaf(opPrefetch, numbers(lanes[len(lanes)-1].value)[0].node.place).node)
				}
			}
			if args = append(args, rows); parameter.role != window {
				args[len(args)-1] = rows[0].value
			}
		}
	}
	var before []number
	for _, lane := range lanes {
		before = append(before, numbers(lane.value)...)
	}
	results := p.run(v.graph, v.function, args, true)
	for _, lane := range lanes {
		for _, after := range numbers(lane.value) {
			if after != before[0] {
				v.store(before[0].node.place, after)
			}
			before = before[1:]
		}
	}
	if v.reduction != "" {
		v.results = numbers(results[0])
	}
}

// input returns what one row of a parameter holds, as loads.
func (v *variant) input(p *parameter, index int) value {
	whole, field := &stream{p, index}, -1
	return build(p.element, true, func(scalar types.Type) value {
		if field++; hasInfo(scalar, types.IsInteger) {
			return 0
		}
		switch p.role {
		case uniform:
			return v.leaf(opUniform, place{whole, 8 * field})
		case span:
			return v.leaf(opLoad, place{&stream{p, field}, 0})
		}
		return v.leaf(opLoad, place{whole, 8 * row.Pitch * field})
	})
}
