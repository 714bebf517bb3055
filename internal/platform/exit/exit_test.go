package exit

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestStatusSurvivesWrapping(t *testing.T) {
	for want, err := range map[int]error{
		0:  Silent(BadInput(nil)),
		1:  io.EOF,
		2:  fmt.Errorf("case: %w", BadInput(io.EOF)),
		75: Silent(WithStatus(StatusStopped, io.EOF)),
	} {
		if got := Status(err); got != want {
			t.Errorf("Status(%v) = %d, want %d", err, got, want)
		}
		if IsSilent(err) != (want == 75) || errors.Is(err, io.EOF) != (want != 0) {
			t.Errorf("status %d: silence or cause is wrong", want)
		}
	}
}
