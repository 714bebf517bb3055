package run

import "rmhd/halo"

// ranks are all those of a run. Rank 0, the root, does what only one may do.
type ranks struct{ halo.Comm }

func (r ranks) isRoot() bool { return r.Rank() == 0 }

// onRoot does the work on rank 0, and gives its error to all.
func (r ranks) onRoot(work func() error) error {
	var err error
	if r.isRoot() {
		err = work()
	}
	return halo.Agree(r.Comm, err)
}

// fromRoot gives all ranks the text that rank 0 finds, or its error.
func (r ranks) fromRoot(find func() (string, error)) (text string, err error) {
	if err := r.onRoot(func() error { text, err = find(); return err }); err != nil {
		return "", err
	}
	return r.share(text), nil
}

// share returns rank 0's text.
func (r ranks) share(text string) string { return string(r.Broadcast(0, []byte(text))) }

// any reports whether something holds on any rank.
func (r ranks) any(holds bool) bool {
	var t halo.Totals
	if holds {
		t.Count[0] = 1
	}
	halo.Reduce(r.Comm, &t)
	return t.Count[0] > 0
}
