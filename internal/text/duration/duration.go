// Package duration reads every span of wall time that a user types.
package duration

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Day is 24 hours.
const Day = 24 * time.Hour

// ErrTooLong is the error for a time that a time.Duration cannot hold.
var ErrTooLong = errors.New("it must be shorter than 292 years")

// Parse reads a time with units (1h30m, 1.5 days, 90 min) or in a form of sbatch
// (M:S, H:M:S, D-H, D-H:M, D-H:M:S). A bare number counts in the unit bare; if
// that is 0, only 0 may go without a unit.
func Parse(text string, bare time.Duration) (time.Duration, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		if bare == 0 && number > 0 {
			return 0, fmt.Errorf("it needs a unit, as in %[1]ss, %[1]sm or %[1]sh", text)
		}
		return sum([]term{{number, bare}})
	}
	if terms := clockTerms(text); terms != nil {
		return sum(terms)
	}
	return sum(unitTerms(text))
}

// term is a number of some unit.
type term struct {
	count float64
	unit  time.Duration
}

func sum(terms []term) (time.Duration, error) {
	total := 0.0
	for _, t := range terms {
		if t.count < 0 {
			return 0, errors.New("it must not be negative")
		}
		total += math.Round(t.count * float64(t.unit))
	}
	switch {
	case terms == nil || math.IsNaN(total):
		return 0, errors.New("write it as 45s, 1h30m, 2d, 12:00:00 or 1-12:00:00")
	case total >= math.MaxInt64:
		return 0, ErrTooLong
	}
	return time.Duration(total), nil
}

// clockTerms returns nil unless the text has a form of sbatch.
func clockTerms(text string) (terms []term) {
	if !regexp.MustCompile(`^(\d+-)?\d+(:\d+){0,2}$`).MatchString(text) {
		return nil
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return r == '-' || r == ':' })
	units := []time.Duration{Day, time.Hour, time.Minute, time.Second}
	if !strings.Contains(text, "-") {
		units = units[len(units)-len(parts):]
	}
	for i, part := range parts {
		count, err := strconv.ParseFloat(part, 64)
		if err != nil {
			return nil
		}
		terms = append(terms, term{count, units[i]})
	}
	return terms
}

// unitTerms returns nil unless the text is a row of numbers, each with its unit.
func unitTerms(text string) (terms []term) {
	next := regexp.MustCompile(`^([+-]?[\d.]+)(\pL+)`)
	for rest := strings.Join(strings.Fields(text), ""); rest != ""; {
		match := next.FindStringSubmatch(rest)
		if match == nil {
			return nil
		}
		count, err := strconv.ParseFloat(match[1], 64)
		unit := unitNamed(match[2])
		if err != nil || unit == 0 {
			return nil
		}
		terms, rest = append(terms, term{count, unit}), rest[len(match[0]):]
	}
	return terms
}

func unitNamed(name string) time.Duration {
	switch name {
	case "ns":
		return time.Nanosecond
	case "us", "µs", "μs": // the micro sign, and the Greek letter
		return time.Microsecond
	case "ms":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return Day
	}
	return 0
}

// Flag is a duration on the command line, where it needs its unit.
type Flag time.Duration

// Set reads the flag's value.
func (f *Flag) Set(text string) error {
	d, err := Parse(text, 0)
	*f = Flag(d)
	return err
}

// String gives 0 for no time, which keeps that default out of the help.
func (f *Flag) String() string {
	if *f == 0 {
		return "0"
	}
	return time.Duration(*f).String()
}

// Type names the kind of value in the help.
func (*Flag) Type() string { return "duration" }
