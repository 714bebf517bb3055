package reader_test

import (
	"testing"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/reader"
)

func TestViewsOpenBySeries(t *testing.T) {
	dir := fixture.ViewRun(t)
	s := fixture.Must(reader.Open(dir, reader.Moment{Series: "mid", Index: new(1)}, fixture.Ignore))
	defer func() { fixture.Check(t, s.Close()) }()
	if got := fixture.Values(s, "rho + z + dz")[0]; got != 1+3.5+1 {
		t.Errorf("the second view has rho + z + dz = %v", got)
	}
	for name, phrase := range map[string]string{"divb": "a slice or a coarse copy", "current1": "derivatives along z"} {
		_, err := s.Field(name)
		fixture.ExpectError(t, err, phrase)
	}
	for phrase, m := range map[string]reader.Moment{
		"with --series: mid": {}, "are mid": {Series: "top"}, "from mid_00000.h5": {Series: "mid", Index: new(7)},
	} {
		_, err := reader.Open(dir, m, fixture.Ignore)
		fixture.ExpectError(t, err, phrase)
	}
}
