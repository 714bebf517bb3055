package duration

import (
	"strings"
	"testing"
	"time"
)

func TestSpellings(t *testing.T) {
	for want, texts := range map[time.Duration]string{
		90 * time.Minute: "1h30m|1.5h|+90m|1H 30M|90 min|1 hour 30 minutes|5400s|01:30:00|90:00|0-1:30|0-01:30:00|90| 90 ",
		36 * time.Hour:   "1-12|1-12:00|1-12:00:00|36:00:00|1d12h|1.5 days",
		90 * time.Second: "1:30|1.5|1m30s",
		1500:             "1.5us|1.5µs|1.5μs|1500ns|.0015ms",
		0:                "0|0s|-0|00:00:00",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if got, err := Parse(text, time.Minute); got != want || err != nil {
				t.Errorf("%q is %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, texts := range map[string]string{
		"write it as": "|soon|1h30|1:2:3:4|1,5h|1..5h|h|3 weeks|nan|1-|1:30h",
		"negative":    "-1h|-5|1h-5m",
		"292 years":   "300000d|99999999999:00:00",
		"3600s":       "3600",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if got, err := Parse(text, 0); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q is %v, %v; want an error with %q", text, got, err, want)
			}
		}
	}
}
