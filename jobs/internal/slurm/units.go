package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"rmhd/internal/text/duration"
)

// Limit is the time that one attempt may take.
type Limit struct {
	// Total is in whole minutes, as Slurm keeps it.
	Total time.Duration
	// Margin is kept free at the end, for the checkpoint and the requeue.
	Margin time.Duration
}

const (
	day           = duration.Day
	longestTime   = 365 * day
	usualMargin   = 5 * time.Minute
	longestMargin = 12 * time.Hour // sbatch --signal counts its seconds in 16 bits
)

func newLimit(total, margin string) (l Limit, err error) {
	if l.Total, err = parseTime("time", cmp.Or(total, "1h")); err != nil {
		return l, err
	}
	l.Total = (l.Total + time.Minute - 1).Truncate(time.Minute)
	l.Margin = min(usualMargin, l.Total/4)
	if margin == "" {
		return l, nil
	}
	if l.Margin, err = parseTime("margin", margin); err != nil {
		return l, err
	}
	if l.Margin >= l.Total || l.Margin > longestMargin {
		return l, fmt.Errorf("margin %q: it must be shorter than the time limit of %s, and at most %s",
			margin, shortDuration(l.Total), shortDuration(longestMargin))
	}
	return l, nil
}

// working returns the time that is left for steps.
func (l Limit) working() time.Duration { return l.Total - l.Margin }

func parseTime(what, text string) (time.Duration, error) {
	d, err := duration.Parse(text, time.Minute) // as sbatch reads a bare number
	if err != nil && !errors.Is(err, duration.ErrTooLong) {
		return 0, fmt.Errorf("%s %q: %w", what, text, err)
	}
	if err != nil || d < time.Second || d > longestTime {
		return 0, fmt.Errorf("%s %q: it must be from 1 second to 365 days", what, text)
	}
	return d.Truncate(time.Second), nil
}

// clock writes whole minutes for sbatch.
func clock(d time.Duration) string {
	text := fmt.Sprintf("%02d:%02d:00", d%day/time.Hour, d%time.Hour/time.Minute)
	if d >= day {
		return fmt.Sprintf("%d-%s", d/day, text)
	}
	return text
}

// shortDuration writes 1h55m, where time.Duration writes 1h55m0s.
func shortDuration(d time.Duration) string {
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
}

// parseMemory reads a size whose unit is a power of 1024, as in sbatch. Unlike
// sbatch it needs the unit, because 256 is more often meant as G than as M.
func parseMemory(text string) (int64, error) {
	if text == "" {
		return 0, nil
	}
	if match := regexp.MustCompile(`^([\d.]+) ?([KMGT])(I?B)?$`).FindStringSubmatch(strings.ToUpper(text)); match != nil {
		n, err := strconv.ParseFloat(match[1], 64)
		bytes := math.Ldexp(n, 10*(1+strings.Index("KMGT", match[2])))
		if err == nil && bytes >= 1 && bytes < 1<<60 {
			return int64(bytes), nil
		}
	}
	return 0, fmt.Errorf("node memory %q: write it with its unit, as 256G, 1.5T or 64000M", text)
}
