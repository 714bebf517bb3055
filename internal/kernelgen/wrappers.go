package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

func typeName(t types.Type) string {
	return types.TypeString(t, func(p *types.Package) string {
		if p.Name() == "kernel" {
			return ""
		}
		return p.Name()
	})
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

// signature returns the parameters and result of a kernel's row function, and
// the names of the parameters.
func (k *kernel) signature() (declared, passed, result string) {
	declarations, names := []string{"n int"}, []string{"n"}
	for _, p := range k.parameters {
		declarations, names = append(declarations, p.name+" "+p.rowType()), append(names, p.name)
	}
	if k.reduction != "" {
		result = typeName(k.function.Signature().Results().At(0).Type())
	}
	return strings.Join(declarations, ", "), strings.Join(names, ", "), result
}

// writeMethod writes the method of Path that picks the assembly or the formula.
func writeMethod(out *strings.Builder, k *kernel, variants []*variant) {
	name := k.function.Name()
	declared, passed, result := k.signature()
	fmt.Fprintf(out, "\n// %s applies %s to n > 0 lanes.\nfunc (path Path) %[1]s(%[3]s) %s {\nswitch {\ncase !path.vector:\n",
		capitalised(name), name, declared, result)
	var words []string
	for _, a := range k.arguments() {
		words = append(words, a.expression)
	}
	if result != "" {
		out.WriteString("return ")
	}
	fmt.Fprintf(out, "%sPortable(%s)\n", name, passed)
	for _, v := range variants {
		var conditions []string
		for _, c := range v.choices {
			conditions = append(conditions, c.condition)
		}
		if len(conditions) == 0 {
			out.WriteString("default:\n")
		} else {
			fmt.Fprintf(out, "case %s:\n", strings.Join(conditions, " && "))
		}
		call := fmt.Sprintf("%s(%s)\n", v.name(), strings.Join(words, ", "))
		if result == "" {
			out.WriteString(call)
			continue
		}
		fmt.Fprintf(out, "var partials [%d]lanes\nstart%s(partials[:], n)\n%sreturn finish%[2]s[%[4]s](partials[:])\n",
			v.results+1, capitalised(k.reduction), call, result)
	}
	if len(variants[0].choices) > 0 {
		fmt.Fprintf(out, "default:\npanic(\"kernel: no such variant of %s\")\n", name)
	}
	out.WriteString("}\n}\n")
}

// writePortable writes the loop that calls the formula itself, lane by lane. It
// moves only the fields that some variant reads or writes.
func writePortable(out *strings.Builder, k *kernel, variants []*variant) {
	name := k.function.Name()
	declared, _, result := k.signature()
	var setUp, loads, stores strings.Builder
	var args []string
	for _, p := range k.parameters {
		if p.role == uniform || p.role == fixed {
			args = append(args, p.name)
			continue
		}
		if p.role == ahead {
			args = append(args, "nil")
			continue
		}
		read, written := p.traffic(variants)
		lane, rowOf := p.name+"Lane", p.name
		move := func(to *strings.Builder, verb string, fields []int) {
			if len(fields) == 0 {
				return
			}
			statement := fmt.Sprintf("%s.%s(i, &%s, %d, %d)", rowOf, verb, lane, slices.Min(fields), slices.Max(fields)+1)
			if p.role == window {
				statement = fmt.Sprintf("for j := range %sUsed {\n%s\n}", p.name, statement)
			}
			to.WriteString(statement + "\n")
		}
		if p.role == window {
			var pointers []string
			for j := range p.count {
				pointers = append(pointers, fmt.Sprintf("&%s[%d]", lane, j))
			}
			fmt.Fprintf(&setUp, "var %s [%d]%s\n%sUsed := row.CountSet(%[4]s[:])\n%[4]sPointers := [...]*%[3]s{%[5]s}\n",
				lane, p.count, typeName(p.element), p.name, strings.Join(pointers, ", "))
			args, lane, rowOf = append(args, p.name+"Pointers"), lane+"[j]", rowOf+"[j]"
		} else {
			fmt.Fprintf(&setUp, "var %s %s\n", lane, typeName(p.element))
			args = append(args, "&"+lane)
		}
		move(&loads, "Load", read)
		move(&stores, "Store", written)
	}
	call, end := fmt.Sprintf("%s(%s)", name, strings.Join(args, ", ")), ""
	if result != "" {
		kind := capitalised(k.reduction)
		fmt.Fprintf(&setUp, "total := empty%s[%s]()\n", kind, result)
		call, end = fmt.Sprintf("fold%s(&total, %s)", kind, call), "return total\n"
	}
	fmt.Fprintf(out, "\nfunc %sPortable(%s) %s {\n%sfor i := range n {\n%s%s\n%s}\n%s}\n",
		name, declared, result, setUp.String(), loads.String(), call, stores.String(), end)
}

// traffic lists the fields of a parameter that the portable loop must load and
// store. It stores a range, so it loads what a variant leaves alone in there.
func (p *parameter) traffic(variants []*variant) (read, written []int) {
	var perVariant [][]int
	for _, v := range variants {
		var stored []int
		_, body := v.live()
		for _, n := range body {
			for _, access := range append(slices.Clone(n.operands()), n) {
				if s := access.place.stream; s == nil || s.parameter != p {
					continue
				}
				if access.op == opStore {
					stored = append(stored, access.place.field())
				} else {
					read = append(read, access.place.field())
				}
			}
		}
		written, perVariant = append(written, stored...), append(perVariant, stored)
	}
	if len(written) == 0 {
		return read, nil
	}
	for field := slices.Min(written); field <= slices.Max(written); field++ {
		if slices.ContainsFunc(perVariant, func(stored []int) bool { return !slices.Contains(stored, field) }) {
			read = append(read, field)
		}
	}
	return read, written
}

// writeDeclaration writes the Go side of an assembly function, or a stand-in
// for other processors, where Path never selects it.
func writeDeclaration(out *strings.Builder, v *variant, amd64 bool) {
	var words []string
	for _, a := range v.arguments() {
		kind := "unsafe.Pointer"
		if a.name == "n" || strings.HasSuffix(a.name, "Stride") {
			kind = "int"
		}
		words = append(words, a.name+" "+kind)
	}
	if amd64 {
		fmt.Fprintf(out, "\n//go:noescape\nfunc %s(%s)\n", v.name(), strings.Join(words, ", "))
	} else {
		fmt.Fprintf(out, "\nfunc %s(%s) { panic(\"kernel: no AVX2\") }\n", v.name(), strings.Join(words, ", "))
	}
}
