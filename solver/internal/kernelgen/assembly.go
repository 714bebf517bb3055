package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// assembly is the function of one kernel for one target, with its pool of constants.
type assembly struct {
	*target
	kernel     *kernel
	text       strings.Builder
	frameBytes int
	constants  []uint64
}

// assemble emits the variants one after another, behind a jump to the one that is asked for.
func assemble(t *target, variants []*variant) *assembly {
	a := &assembly{target: t, kernel: variants[0].kernel}
	if len(variants) > 1 {
		f := newFunction(a, variants[0])
		f.moveWord(f.argument("variant"), t.general.spare)
		for i, v := range variants[1:] {
			f.compare(t.general.spare, i+1)
			f.line("%s %s", t.general.jumpIfEqual, v.label())
		}
		a.text.WriteString(f.code.String())
	}
	for _, v := range variants {
		newFunction(a, v).emit()
	}
	return a
}

func (v *variant) label() string { return v.name() + "Start" }

func (a *assembly) pool() string { return a.kernel.stem() + "Constants<>" }

// constantOffset returns the place of a bit pattern in the pool.
func (a *assembly) constantOffset(bits uint64) int {
	if !slices.Contains(a.constants, bits) {
		a.constants = append(a.constants, bits)
	}
	return a.constantBytes() * slices.Index(a.constants, bits)
}

// assemblyHeader defines the macro that fills a pool, and the numbers of the lanes.
func assemblyHeader(t *target) string {
	var words []string
	for at := 0; at < t.constantBytes(); at += 8 {
		words = append(words, fmt.Sprintf("DATA pool+at+%d(SB)/8, $bits", at))
	}
	var out strings.Builder
	fmt.Fprintf(&out, "\n#include \"textflag.h\"\n\n#define CONSTANT(pool, at, bits) %s\n\n", strings.Join(words, "; "))
	for i := range t.lanes {
		fmt.Fprintf(&out, "DATA laneIndex<>+%d(SB)/8, $%#x\n", 8*i, math.Float64bits(float64(i)))
	}
	fmt.Fprintf(&out, "GLOBL laneIndex<>(SB), RODATA|NOPTR, $%d\n", t.vectorBytes())
	return out.String()
}

func (a *assembly) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "\nTEXT ·%s%s(SB), 0, $%d-%d\n%s", a.kernel.stem(), a.name, a.frameBytes, 8*len(a.kernel.vectorArguments()), &a.text)
	for i, bits := range a.constants {
		fmt.Fprintf(&out, "CONSTANT(%s, %d, 0x%016x)\n", a.pool(), a.constantBytes()*i, bits)
	}
	if len(a.constants) > 0 {
		fmt.Fprintf(&out, "GLOBL %s(SB), RODATA|NOPTR, $%d\n", a.pool(), a.constantBytes()*len(a.constants))
	}
	return out.String()
}
