package main

import (
	"cmp"
	"fmt"
	"slices"
)

// pointer says where the address of a stream is kept during the loop.
type pointer struct {
	// home is a register, or a word of the frame.
	home       string
	inRegister bool
	// moves says that it points to the current cells, and not to the first.
	moves bool
}

func (f *function) argument(name string) string {
	index := slices.IndexFunc(f.variant.vectorArguments(), func(a argument) bool { return a.name == name })
	return fmt.Sprintf("%s+%d(FP)", name, 8*index)
}

func (f *function) moveWord(from, to string) { f.line("%s %s, %s", f.general.move, from, to) }
func (f *function) addWord(from, to string)  { f.line("%s %s, %s", f.general.add, from, to) }

func (f *function) wordAddress(at location) string { return fmt.Sprintf(f.general.stack, at.offset) }

// reached returns a place as the target addresses it: adjacent rows share a pointer if they can.
func (t *target) reached(at place) place {
	if at.stream == nil || at.stream.parameter.firstRow == nil || !t.anyOffset {
		return at
	}
	return place{at.stream.parameter.firstRow, at.offset + 8*at.stream.index}
}

// loadPointers gives the busiest streams a register, and the rest a word of the frame.
func (f *function) loadPointers(body []*node) {
	streams, uses := byUse(body, func(n *node) (*stream, bool) { return f.reached(n.place).stream, n.place.stream != nil && !n.uniform })
	for i, s := range streams {
		if i < len(f.general.pointers) {
			f.pointers[s] = pointer{home: f.general.pointers[i], inRegister: true, moves: uses[s] >= f.general.movingUses}
		} else {
			f.pointers[s] = pointer{home: f.wordAddress(f.newWord())}
		}
	}
	slices.SortStableFunc(streams, func(a, b *stream) int { return cmp.Compare(a.index, b.index) })
	for _, p := range f.variant.parameters {
		if own := slices.DeleteFunc(slices.Clone(streams), func(s *stream) bool { return s.parameter != p }); len(own) > 0 {
			f.loadParameter(p, own)
		}
	}
}

// loadParameter sets the pointers to the streams of one parameter, which come by their index.
func (f *function) loadParameter(p *parameter, streams []*stream) {
	// The offset is not counted yet, so its register is free.
	base, scratchRegister := f.general.spare, f.general.offset
	fetch := func(from string, to pointer) {
		if !to.inRegister {
			f.moveWord(from, scratchRegister)
			from = scratchRegister
		}
		f.moveWord(from, to.home)
	}
	if p.role == scratch {
		fetch(f.argument(p.pointerName()), f.pointers[streams[0]])
		return
	}
	f.moveWord(f.argument(p.pointerName()), base)
	if p.role == window {
		for _, s := range streams {
			fetch(fmt.Sprintf("%d(%s)", 8*s.index, base), f.pointers[s])
		}
		return
	}
	f.moveWord(f.argument(p.strideName()), scratchRegister)
	field := 0
	for _, s := range streams {
		for ; field < s.index; field++ {
			f.addWord(scratchRegister, base)
		}
		f.moveWord(base, f.pointers[s].home)
	}
}

// base returns the register that points to a stream, and whether the offset has yet to be added.
// It may load the spare register, and reports that too.
func (f *function) base(s *stream) (register string, needsOffset, loaded bool) {
	p, isRow := f.pointers[s]
	if p.inRegister {
		return p.home, !p.moves, false
	}
	if loaded = f.spare != s; loaded {
		f.spare = s
		f.moveWord(cmp.Or(p.home, f.argument(s.parameter.pointerName())), f.general.spare)
	}
	return f.general.spare, isRow, loaded
}

// advancePointers moves on to the next vector of cells.
func (f *function) advancePointers() {
	registers := []string{f.general.offset}
	for _, p := range f.pointers {
		if p.moves {
			registers = append(registers, p.home)
		}
	}
	slices.Sort(registers)
	for _, register := range registers {
		f.addWord(fmt.Sprint("$", f.vectorBytes()), register)
	}
}
