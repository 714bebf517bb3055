package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

func typeName(t types.Type) string {
	return types.TypeString(t, (*types.Package).Name)
}

func (p *parameter) rowType() string {
	switch name := typeName(p.element); p.role {
	case scratch:
		return "row.Row[" + name + "]"
	case span, ahead:
		return "row.Span[physics.Cell]"
	case window:
		return fmt.Sprintf("*[%d]row.Row[%s]", p.count, name)
	default:
		return name
	}
}

func (p *parameter) pointerName() string { return p.name + "At" }
func (p *parameter) strideName() string  { return p.name + "Stride" }

// argument is one word of the signature of a generated function.
type argument struct{ name, kind, expression string }

// arguments lists what a method passes to the scalar code of a variant.
func (k *kernel) arguments() []argument {
	list := []argument{{"n", "int", "n"}}
	for _, p := range k.parameters {
		pointer := argument{p.pointerName(), "unsafe.Pointer", p.name + ".Pointer()"}
		switch p.role {
		case uniform:
			pointer.expression = "unsafe.Pointer(&" + p.name + ")"
		case window:
			pointer.expression = "unsafe.Pointer(" + p.name + ")"
		case fixed:
			continue
		default:
		}
		if list = append(list, pointer); p.role == span || p.role == ahead {
			list = append(list, argument{p.strideName(), "int", p.name + ".StrideBytes()"})
		}
	}
	if k.reduction != "" {
		list = append(list, argument{k.result.parameter.pointerName(), "unsafe.Pointer", "unsafe.Pointer(&reduced)"})
	}
	return list
}

// hasVariants reports whether any parameter is fixed.
func (k *kernel) hasVariants() bool {
	return slices.ContainsFunc(k.parameters, func(p *parameter) bool { return p.choices != nil })
}

// vectorArguments lists what a method passes to assembly, where one function holds all variants.
func (k *kernel) vectorArguments() []argument {
	list := k.arguments()
	if k.reduction != "" {
		list = append(list, argument{k.count.parameter.pointerName(), "unsafe.Pointer", "unsafe.Pointer(new(float64(n)))"})
	}
	if k.hasVariants() {
		list = append(list, argument{"variant", "int", "variant"})
	}
	return list
}

func joined[T any](list []T, separator string, text func(T) string) string {
	var words []string
	for _, item := range list {
		words = append(words, text(item))
	}
	return strings.Join(words, separator)
}

func declared(list []argument) string {
	return joined(list, ", ", func(a argument) string { return a.name + " " + a.kind })
}

func passed(list []argument) string {
	return joined(list, ", ", func(a argument) string { return a.expression })
}

// method returns the method of Path that picks a variant and a path.
func (k *kernel) method(variants []*variant) string {
	var out strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) }
	name, result := k.function.Name(), ""
	if k.reduction != "" {
		result = "(reduced " + typeName(k.function.Signature().Results().At(0).Type()) + ")"
	}
	line("\n// %s applies its formula to n > 0 lanes.\nfunc (path Path) %[1]s(n int, %s) %s {", name,
		joined(k.parameters, ", ", func(p *parameter) string { return p.name + " " + p.rowType() }), result)
	if k.hasVariants() {
		line("var variant int\nswitch {")
		for i, v := range variants {
			line("case %s:\nvariant = %d", joined(v.choices, " && ", func(c choice) string { return c.condition }), i)
		}
		line("default:\npanic(\"kernel: no such variant of %s\")\n}", name)
	}
	line("switch {")
	for _, t := range targets() {
		line("case path == Path(vector.%s):\n%s%[1]s(%[3]s)", t.name, k.stem(), passed(k.vectorArguments()))
	}
	for i, v := range variants {
		if i < len(variants)-1 {
			line("case variant == %d:", i)
		} else {
			line("default:")
		}
		line("%sScalar(%s)", v.name(), passed(k.arguments()))
	}
	if line("}"); result != "" {
		line("return reduced")
	}
	line("}")
	return out.String()
}

// testEntry describes the kernel to package kerneltest.
func (k *kernel) testEntry(variants []*variant) string {
	list := joined(variants, ", ", func(v *variant) string {
		return "{" + joined(v.choices, ", ", func(c choice) string { return fmt.Sprint(c.number) }) + "}"
	})
	var arguments []string
	adjacent := ""
	for i, p := range k.parameters {
		arguments = append(arguments, fmt.Sprintf("a[%d].(%s)", i, p.rowType()))
		if p.firstRow != nil {
			adjacent = fmt.Sprintf(" Adjacent: []int{%d},", i)
		}
	}
	return fmt.Sprintf("{\nName: %q, Formula: %s.%[1]s, Method: Path.%[1]s, Reduce: %[3]q, Variants: [][]int{%s},%[6]s\n"+
		"Call: func(path vector.Path, n int, a []any) { Path(path).%[1]s(n, %[5]s) },\n},\n",
		k.function.Name(), k.function.Pkg().Name(), k.reduction, list, strings.Join(arguments, ", "), adjacent)
}
