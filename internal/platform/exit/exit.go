// Package exit ties errors to the exit status of the command.
package exit

import "errors"

// The exit statuses, which scripts rely on.
const (
	StatusFinished = 0
	StatusFailed   = 1
	StatusBadInput = 2
	// StatusStopped is EX_TEMPFAIL: the run can go on, from its checkpoint if it got past the set-up.
	StatusStopped = 75
)

type statusError struct {
	error
	status int
	silent bool
}

func (e statusError) Unwrap() error { return e.error }

// WithStatus gives err an exit status, and leaves its text alone. Nil stays nil.
func WithStatus(status int, err error) error {
	if err == nil {
		return nil
	}
	return statusError{error: err, status: status}
}

// BadInput marks err as the user's to mend. Nil stays nil.
func BadInput(err error) error { return WithStatus(StatusBadInput, err) }

// Silent keeps the status of err, for an error that has been reported already
// or that another rank reports. Nil stays nil.
func Silent(err error) error {
	if err == nil {
		return nil
	}
	return statusError{error: err, status: Status(err), silent: true}
}

// IsSilent reports whether err needs no message.
func IsSilent(err error) bool {
	var marked statusError
	return errors.As(err, &marked) && marked.silent
}

// Status returns the exit status for err: the outermost one that it was given,
// or else StatusFailed.
func Status(err error) int {
	var marked statusError
	switch {
	case err == nil:
		return StatusFinished
	case errors.As(err, &marked):
		return marked.status
	}
	return StatusFailed
}
