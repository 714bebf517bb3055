package main

import (
	"fmt"
	"strings"
)

// writeOracle writes, for the tests, a method that calls the formula itself lane
// by lane. It owes nothing to the trace, so it can judge both generated paths.
func writeOracle(out *strings.Builder, k *kernel) {
	var loads, stores strings.Builder
	var args []string
	for _, p := range k.parameters {
		switch p.role {
		case uniform, fixed:
			args = append(args, p.name)
		case ahead:
			args = append(args, "nil")
		case window:
			fmt.Fprintf(&loads, "var %sLane [%d]*%s\nfor j, r := range %[1]s {\n%[1]sLane[j] = new(r.At(i))\n}\n", p.name, p.count, typeName(p.element))
			args = append(args, p.name+"Lane")
		case scratch, span:
			fmt.Fprintf(&loads, "%sLane, %[1]sWas := %[1]s.At(i), %[1]s.At(i)\n", p.name)
			fmt.Fprintf(&stores, "if %sLane != %[1]sWas {\n%[1]s.Set(i, %[1]sLane)\n}\n", p.name)
			args = append(args, "&"+p.name+"Lane")
		}
	}
	name := k.function.Name()
	declared, result := k.signature()
	start, call, end := "", fmt.Sprintf("%s.%s(%s)", k.function.Pkg().Name(), name, strings.Join(args, ", ")), ""
	if result != "" {
		start, call = fmt.Sprintf("var results []%s\n", result), "results = append(results, "+call+")"
		end = fmt.Sprintf("return kernel.%sOf(results)\n", capitalised(k.reduction))
	}
	fmt.Fprintf(out, "\n// %s calls its formula on n lanes.\nfunc (Formulas) %[1]s(%s) %s {\n%sfor i := range n {\n%s%s\n%s}\n%s}\n",
		name, declared, result, start, &loads, call, &stores, end)
}
