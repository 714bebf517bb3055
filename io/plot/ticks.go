package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// gonum's tickers give about three numbers on any axis, the same number at each tick of a conserved
// total, and none on a logarithmic axis within one decade.

// scale is an axis or a colour bar, ready to draw. On a logarithmic one, the
// span and the ticks hold logarithms.
type scale struct {
	span
	label string
	ticks []tick
}

// tick is a minor one if it has no text.
type tick struct {
	at   float64
	text string
}

// linearScale has up to about count round ticks. Where their numbers would be
// long, it moves a common offset and power of ten into the label.
func linearScale(s span, label string, count float64) scale {
	step, parts := roundStep((s.high/2 - s.low/2) / count * 2)
	offset := 0.0
	if math.Abs(s.low) > 1e4*step {
		unit := math.Pow10(exponent(s.high-s.low) + 1)
		offset, _ = strconv.ParseFloat(strconv.FormatFloat(s.low, 'e', min(15, exponent(s.low)-exponent(unit)), 64), 64)
		label = shifted(label, offset)
	}
	low, high := s.low-offset, s.high-offset
	power := exponent(max(math.Abs(low), math.Abs(high)))
	if power > -3 && power < 5 {
		power = 0
	} else {
		if offset != 0 || strings.HasPrefix(label, "log") || strings.ContainsAny(label, "+-−?<>") {
			label = "(" + label + ")"
		}
		label = strings.TrimSpace(label + " / " + powerOfTen(power))
	}
	result := scale{span: s, label: label}
	const slack = 1e-6 // keeps a tick that rounding puts just outside
	minor := step / float64(parts)
	for n := int(math.Ceil(low/minor - slack)); float64(n) <= high/minor+slack; n++ {
		t := tick{at: offset + float64(n)*minor}
		if n%parts == 0 {
			t.text = decimal(float64(n/parts)*step/math.Pow10(power), max(0, power-exponent(step)))
		}
		result.ticks = append(result.ticks, t)
	}
	return result
}

// roundStep returns the least step of 1, 2 or 5 times a power of ten that is
// not below least, and the number of parts that minor ticks cut it into.
func roundStep(least float64) (step float64, parts int) {
	unit := math.Pow10(exponent(least))
	switch ratio := least / unit; {
	case ratio <= 1:
		return unit, 5
	case ratio <= 2:
		return 2 * unit, 4
	case ratio <= 5:
		return 5 * unit, 5
	}
	return 10 * unit, 5
}

func exponent(v float64) int { return int(math.Floor(math.Log10(math.Abs(v)) + 1e-9)) }

func shifted(label string, offset float64) string {
	sign := " − "
	if offset < 0 {
		sign = " + "
	}
	digits, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(offset), 'g', -1, 64), "e")
	if n, err := strconv.Atoi(power); err == nil {
		digits += " × " + powerOfTen(n)
	}
	return strings.TrimSpace(label + sign + digits)
}

func decimal(v float64, places int) string {
	return strings.Replace(strconv.FormatFloat(v, 'f', places, 64), "-", "−", 1)
}

func powerOfTen(n int) string {
	raised := strings.Map(func(r rune) rune {
		return []rune(superDigits)[slices.Index([]rune(plainDigits), r)]
	}, decimal(float64(n), 0))
	return "10" + raised
}

// logScale marks powers of ten, and more where those are too few to read by.
func logScale(s span, label string, count float64) scale {
	decades := s.high - s.low
	if decades < 0.8 {
		linear := linearScale(span{math.Pow(10, s.low), math.Pow(10, s.high)}, label, count)
		for i, t := range linear.ticks {
			linear.ticks[i].at = math.Log10(t.at)
		}
		linear.span = s
		return linear
	}
	result := scale{span: s, label: label}
	stride := int(math.Ceil(decades / (1.3 * count)))
	for power := int(math.Floor(s.low)); float64(power) <= s.high; power++ {
		for digit := 1; digit == 1 || digit < 10 && stride == 1; digit++ {
			t := tick{at: float64(power) + math.Log10(float64(digit))}
			switch {
			case t.at < s.low || t.at > s.high:
				continue
			case decades < 2 && (digit == 1 || digit == 2 || digit == 5):
				t.text = roundNumber(digit, power)
			case digit == 1 && power%stride == 0:
				t.text = powerOfTen(power)
			}
			result.ticks = append(result.ticks, t)
		}
	}
	return result
}

func roundNumber(digit, power int) string {
	switch {
	case power > -4 && power < 5:
		return decimal(float64(digit)*math.Pow10(power), max(0, -power))
	case digit == 1:
		return powerOfTen(power)
	}
	return strconv.Itoa(digit) + "×" + powerOfTen(power)
}
