package progress

import (
	"strings"
	"testing"
	"time"
)

func TestOnlyALongJobGetsLines(t *testing.T) {
	var said strings.Builder
	var now time.Time
	second := Lines(&said, "it", func() time.Time { return now }).Nth(1, 2)
	for i := range 10 {
		second.Tell(float64(i) / 10)
		now = now.Add(time.Second)
	}
	if want := "it: 65%\nit: 85%\n"; said.String() != want {
		t.Errorf("got %q, want %q", &said, want)
	}
}
