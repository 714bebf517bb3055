package casefile

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func outputTimes(c *Case) []float64 {
	times := []float64{c.Problem.StartTime}
	for t := times[0]; t < c.End && len(times) < 1000; times = append(times, t) {
		t = c.NextOutput(t)
	}
	return times
}

func TestOutputTimesFollowTheClock(t *testing.T) {
	for _, test := range []struct {
		overrides []string
		want      []float64
	}{
		{[]string{"output.every=0.1", "output.factor=2"}, []float64{0, 0.1, 0.2, 0.4, 0.5, 0.8, 1.5, 1.6, 2}},
		{[]string{"output.every=1e-3", "output.factor=10", "time.start=0.1", "time.end=1000"}, []float64{0.1, 0.5, 1, 1.5, 10, 100, 1000}},
		{[]string{"output.every=0.4", "time.start=0.7"}, []float64{0.7, 0.8, 1.2, 1.5, 1.6, 2}},
		{[]string{"output.every=0.3", "time.start=-0.9", "time.end=0.4", "output.times=-0.1"}, []float64{-0.9, -0.6, -0.3, -0.1, 0, 0.3, 0.4}},
	} {
		if got := outputTimes(mustParse(t, sample, test.overrides...)); !slices.Equal(got, test.want) {
			t.Errorf("%v: outputs at %v, want %v", test.overrides, got, test.want)
		}
	}
}

func TestOutputsAreCountedAsTheyAreWritten(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tenths := func(most int) float64 { return float64(random.IntN(most)) / 10 }
	for range 2000 {
		c := &Case{Output: Output{Every: tenths(6), Times: []float64{tenths(20), tenths(20), tenths(20)}}}
		c.Problem.StartTime = float64(random.IntN(20)-10) / 10
		c.End = math.Round(10*(c.Problem.StartTime+tenths(30))) / 10
		c.Output.Factor = []float64{0, 2, math.Sqrt2}[random.IntN(3)]
		slices.Sort(c.Output.Times)
		if times, count := outputTimes(c), c.Output.Count(c.Problem.StartTime, c.End); count != float64(len(times)) {
			t.Fatalf("%+v counts %v outputs, and gives %v", c.Output, count, times)
		}
	}
}

func TestBadTimesAreRefused(t *testing.T) {
	for want, overrides := range map[string][]string{
		"time.start = 3: the run would end at t = 2": {"time.start=3"},
		"output.factor = 2: it needs output.every":   {"output.factor=2"},
		"output.factor = 1: it must be above 1":      {"output.factor=1", "output.every=0.1"},
		"the limit is 1e+09":                         {"output.factor=1+1e-12", "output.every=0.1"},
	} {
		_, err := Parse([]byte(sample), "sample.toml", overrides)
		wantError(t, err, want)
	}
	_, err := mustParse(t, sample, "time.start=1").CheckRestart(mustParse(t, sample).TOML())
	wantError(t, err, "time.start was unset and is now 1")
}
