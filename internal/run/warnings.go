package run

import (
	"slices"
	"strings"

	"rmhd/solver"
)

// warnings go to the log at once, and to the summary at the end. They are the same on all ranks.
type warnings struct {
	ranks   ranks
	console *console
	problem *solver.Problem
	// keepsDivB is asked of the scheme once, since asking allocates.
	keepsDivB bool

	lines  []string
	doubts doubts
	// shown are the doubts that this attempt has printed, with the figures of their time.
	shown []string
}

// add makes a warning of each line of the texts. It is collective, and only rank 0's texts count.
func (w *warnings) add(texts ...string) {
	for line := range strings.FieldsFuncSeq(w.ranks.share(strings.Join(texts, "\n")), func(c rune) bool { return c == '\n' }) {
		w.console.warn(line)
		w.lines = append(w.lines, line)
	}
}

// observe warns of what a state is the first to show.
func (w *warnings) observe(state *solver.Diagnostics) {
	for _, warning := range w.doubts.observe(state, w.problem, w.keepsDivB) {
		w.console.warn(warning)
		w.shown = append(w.shown, warning)
	}
}

// conclude prints each doubt with its worst figure, since the first was only just past the level.
func (w *warnings) conclude() {
	for _, warning := range w.doubts.warnings() {
		if !slices.Contains(w.shown, warning) {
			w.console.warn(warning)
		}
	}
}

func (w *warnings) all() []string { return slices.Concat(w.lines, w.doubts.warnings()) }
