package main

import (
	"errors"
	"fmt"
	"io"
)

// watchedOutput remembers a failed write, so that a command need not check each
// line, and a run whose log is lost still finishes its results.
type watchedOutput struct {
	to     io.Writer
	failed error
}

func (w *watchedOutput) Write(data []byte) (int, error) {
	if w.failed != nil {
		return 0, w.failed
	}
	n, err := w.to.Write(data)
	if err != nil {
		w.failed = fmt.Errorf("standard output is incomplete: %w", err)
	}
	return n, w.failed
}

// conclude reports a failed write that the command did not, and makes it the
// command's error unless that has its own.
func (w *watchedOutput) conclude(err error) error {
	if w.failed == nil || errors.Is(err, w.failed) {
		return err
	}
	if lost := report(w.failed); err == nil {
		return lost
	}
	return err
}
