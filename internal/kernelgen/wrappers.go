package main

import (
	"fmt"
	"go/types"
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

// signature returns the parameters and result of a kernel's row function.
func (k *kernel) signature() (declared, result string) {
	declarations := []string{"n int"}
	for _, p := range k.parameters {
		declarations = append(declarations, p.name+" "+p.rowType())
	}
	if k.reduction != "" {
		result = typeName(k.function.Signature().Results().At(0).Type())
	}
	return strings.Join(declarations, ", "), result
}

// writeMethod writes the method of Path that picks a variant and a path.
func writeMethod(out *strings.Builder, k *kernel, variants []*variant) {
	name := k.function.Name()
	declared, result := k.signature()
	fmt.Fprintf(out, "\n// %s applies its formula to n > 0 lanes.\nfunc (path Path) %[1]s(%s) %s {\n", name, declared, result)
	if result != "" {
		fmt.Fprintf(out, "var partials [%d]kernel.Lanes\nkernel.Start%s(partials[:], n)\n", variants[0].results+1, capitalised(k.reduction))
	}
	var words []string
	for _, a := range k.arguments() {
		words = append(words, a.expression)
	}
	out.WriteString("switch {\n")
	for _, v := range variants {
		for _, path := range [][2]string{{"path.Vector", "AVX2"}, {"!path.Vector", "Scalar"}} {
			conditions := []string{path[0]}
			for _, c := range v.choices {
				conditions = append(conditions, c.condition)
			}
			fmt.Fprintf(out, "case %s:\n%s%s(%s)\n", strings.Join(conditions, " && "), v.name(), path[1], strings.Join(words, ", "))
		}
	}
	if len(variants[0].choices) > 0 {
		fmt.Fprintf(out, "default:\npanic(\"kernel: no such variant of %s\")\n", name)
	}
	out.WriteString("}\n")
	if result != "" {
		fmt.Fprintf(out, "return kernel.Finish%s[%s](partials[:])\n", capitalised(k.reduction), result)
	}
	out.WriteString("}\n")
}

func (k *kernel) declaredArguments() string {
	var words []string
	for _, a := range k.arguments() {
		kind := "unsafe.Pointer"
		if a.name == "n" || strings.HasSuffix(a.name, "Stride") {
			kind = "int"
		}
		words = append(words, a.name+" "+kind)
	}
	return strings.Join(words, ", ")
}
