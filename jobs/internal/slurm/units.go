package slurm

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Limit is the time that one attempt may take.
type Limit struct {
	// Total is in whole minutes, as Slurm keeps it.
	Total time.Duration
	// Margin is kept free at the end, for the checkpoint and the requeue.
	Margin time.Duration
}

const (
	day           = 24 * time.Hour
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

// Working returns the time that is left for steps.
func (l Limit) Working() time.Duration { return l.Total - l.Margin }

func parseTime(what, text string) (time.Duration, error) {
	seconds, ok := slurmSeconds(text)
	if !ok {
		d, err := time.ParseDuration(text)
		if err != nil {
			return 0, fmt.Errorf("%s %q: write it as 90 (minutes), 12:00:00, 1-12:00:00 or 1h30m", what, text)
		}
		seconds = d.Seconds()
	}
	if seconds < 1 || seconds > longestTime.Seconds() {
		return 0, fmt.Errorf("%s %q: it must be from 1 second to 365 days", what, text)
	}
	return time.Duration(seconds) * time.Second, nil
}

// slurmSeconds reads the forms of sbatch: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S.
func slurmSeconds(text string) (seconds float64, ok bool) {
	if !regexp.MustCompile(`^(\d+-)?\d+(:\d+){0,2}$`).MatchString(text) {
		return 0, false
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return r == '-' || r == ':' })
	units := []float64{86400, 3600, 60, 1}
	switch {
	case strings.Contains(text, "-"):
	case len(parts) == 3:
		units = units[1:]
	default:
		units = units[2:]
	}
	for i, part := range parts {
		n, err := strconv.ParseFloat(part, 64)
		if err != nil {
			return 0, false
		}
		seconds += n * units[i]
	}
	return seconds, true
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
