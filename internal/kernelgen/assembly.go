package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// assembly is one Go assembly file, with its pool of constants.
//
// In every function AX is the byte offset of the current lanes and CX its end,
// DX points to the aligned vector slots of the frame, and BX is a spare pointer.
type assembly struct {
	text      strings.Builder
	constants []uint64
}

// function is the state of one variant while it is emitted.
type function struct {
	*variant
	file       *assembly
	code       strings.Builder
	pointers   map[*stream]string // a register, or a place in the frame
	frameBytes int                // taken by pointers
	spare      *stream            // what BX holds
	hoisted    map[*node]int
	slots      int
	freeSlots  []int
	// resident counts the partial results that live in the last vector registers.
	resident int
}

// mostResident bounds the registers that a reduction may keep. In memory its
// partial results would add a store and a load to each iteration's critical path.
const mostResident = 4

func residentRegister(i int) string { return fmt.Sprint("Y", vectorRegisters-1-i) }

func (f *function) line(format string, args ...any) {
	f.code.WriteString("\t" + fmt.Sprintf(format, args...) + "\n")
}

func (f *function) newSlot() int {
	if last := len(f.freeSlots) - 1; last >= 0 {
		slot := f.freeSlots[last]
		f.freeSlots = f.freeSlots[:last]
		return slot
	}
	f.slots++
	return f.slots - 1
}

func slotAddress(slot int) string { return fmt.Sprintf("%d(DX)", vectorBytes*slot) }

// home returns the address of a constant, a load or a hoisted value.
func (f *function) home(n *node) string {
	switch n.op {
	case opLoad:
		return f.address(n.place)
	case opConst:
		if !slices.Contains(f.file.constants, n.bits) {
			f.file.constants = append(f.file.constants, n.bits)
		}
		return fmt.Sprintf("constants<>+%d(SB)", vectorBytes*slices.Index(f.file.constants, n.bits))
	}
	return slotAddress(f.hoisted[n])
}

func (f *function) address(at place) string {
	p := at.stream.parameter
	if p == nil && f.resident > 0 {
		return residentRegister(at.offset / vectorBytes)
	}
	base := f.pointers[at.stream]
	if base == "" {
		base = f.argument(p.name)
	}
	if strings.Contains(base, "(") {
		if f.spare != at.stream {
			f.line("MOVQ %s, BX", base)
		}
		base, f.spare = "BX", at.stream
	}
	if p == nil || p.role == uniform {
		return fmt.Sprintf("%d(%s)", at.offset, base)
	}
	return fmt.Sprintf("%d(%s)(AX*1)", at.offset, base)
}

// argument is one word of the signature of an assembly function.
type argument struct{ name, expression string }

// arguments lists the words that the Go wrapper passes: ints and pointers.
func (k *kernel) arguments() []argument {
	list := []argument{{"n", "n"}}
	for _, p := range k.parameters {
		switch p.role {
		case uniform:
			list = append(list, argument{p.name, "unsafe.Pointer(&" + p.name + ")"})
		case window:
			list = append(list, argument{p.name, "unsafe.Pointer(" + p.name + ")"})
		case scratch:
			list = append(list, argument{p.name, p.name + ".Pointer()"})
		case span, ahead:
			list = append(list, argument{p.name, p.name + ".Pointer()"}, argument{p.name + "Stride", p.name + ".StrideBytes()"})
		case fixed:
		}
	}
	if k.reduction != "" {
		list = append(list, argument{"partials", "unsafe.Pointer(&partials)"})
	}
	return list
}

func (f *function) argument(name string) string {
	return fmt.Sprintf("%s+%d(FP)", name, 8*slices.IndexFunc(f.arguments(), func(a argument) bool { return a.name == name }))
}

// loadPointers gives the busiest streams a register, and the rest a word of the frame.
func (f *function) loadPointers(body []*node) {
	accesses, firstSeen := map[*stream]int{}, map[*stream]int{}
	for _, n := range body {
		for _, access := range append(slices.Clone(n.operands()), n) {
			if s := access.place.stream; s != nil && !access.uniform {
				if accesses[s]++; accesses[s] == 1 {
					firstSeen[s] = len(firstSeen)
				}
			}
		}
	}
	streams := slices.SortedFunc(maps.Keys(accesses), func(a, b *stream) int {
		return cmp.Or(cmp.Compare(accesses[b], accesses[a]), cmp.Compare(firstSeen[a], firstSeen[b]))
	})
	free := []string{"SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13"}
	for i, s := range streams {
		if i < len(free) {
			f.pointers[s] = free[i]
			f.computePointer(s, free[i])
			continue
		}
		f.pointers[s] = fmt.Sprintf("%d(SP)", f.frameBytes)
		f.frameBytes += 8
		f.computePointer(s, "BX")
		f.line("MOVQ BX, %s", f.pointers[s])
	}
}

func (f *function) computePointer(s *stream, register string) {
	switch p := s.parameter; {
	case p == nil:
		f.line("MOVQ %s, %s", f.argument("partials"), register)
	case p.role == span || p.role == ahead:
		f.line("MOVQ %s, %s", f.argument(p.name+"Stride"), register)
		f.line("IMULQ $%d, %s", s.index, register)
		f.line("ADDQ %s, %s", f.argument(p.name), register)
	default:
		f.line("MOVQ %s, %s", f.argument(p.name), register)
		if p.role == window {
			f.line("MOVQ %d(%s), %s", 8*s.index, register, register)
		}
	}
}

// add emits one variant: a prologue, and a loop over four lanes at a time.
func (a *assembly) add(v *variant) {
	f := &function{variant: v, file: a, pointers: map[*stream]string{}, hoisted: map[*node]int{}}
	prologue, body := v.live()
	operations := len(body) - len(v.stores)
	body = sprinkle(schedule(body), v.prefetches)
	f.loadPointers(body)
	f.line("LEAQ %d(SP), DX", f.frameBytes+vectorBytes-1)
	f.line("ANDQ $-%d, DX", vectorBytes)
	f.emitBlock(prologue)
	if v.results > 0 && v.results < mostResident {
		f.resident = v.results + 1
		f.line("MOVQ %s, BX", f.argument("partials"))
	}
	for i := range f.resident {
		f.line("VMOVUPD %d(BX), %s", vectorBytes*i, residentRegister(i))
	}
	f.line("MOVQ n+0(FP), CX")
	f.line("SHLQ $3, CX")
	f.line("XORQ AX, AX")
	f.line("PCALIGN $32")
	f.code.WriteString("loop:\n")
	f.spare = nil
	f.emitBlock(body)
	f.line("ADDQ $%d, AX", vectorBytes)
	f.line("CMPQ AX, CX")
	f.line("JLT loop")
	for i := range f.resident {
		f.line("MOVQ %s, BX", f.argument("partials"))
		f.line("VMOVUPD %s, %d(BX)", residentRegister(i), vectorBytes*i)
	}
	f.line("VZEROUPPER")
	f.line("RET")
	fmt.Fprintf(&a.text, "\n// %d operations\nTEXT ·%sAVX2(SB), 0, $%d-%d\n%s",
		operations, v.name(), f.frameBytes+vectorBytes*(f.slots+1), 8*len(v.arguments()), f.code.String())
}

func (a *assembly) bytes() []byte {
	var out strings.Builder
	out.WriteString(generatedHeader + "\n#include \"textflag.h\"\n" + a.text.String())
	if len(a.constants) > 0 {
		out.WriteString("\n#define VECTOR(at, bits) DATA constants<>+at(SB)/8, $bits; DATA constants<>+at+8(SB)/8, $bits; " +
			"DATA constants<>+at+16(SB)/8, $bits; DATA constants<>+at+24(SB)/8, $bits\n")
		for i, bits := range a.constants {
			fmt.Fprintf(&out, "VECTOR(%d, 0x%016x)\n", vectorBytes*i, bits)
		}
		fmt.Fprintf(&out, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", vectorBytes*len(a.constants))
	}
	return []byte(out.String())
}
