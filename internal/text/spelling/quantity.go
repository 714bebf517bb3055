package spelling

import (
	"fmt"
	"slices"
	"strings"
)

// Quantity returns our name for a coordinate or a field that goes by this name
// here, in PLUTO or in Athena++, in any letter case. It returns "" for any other.
//
// Athena++'s relativistic vel1 is the four-velocity. Its dens is missing on
// purpose: that is the density in the lab frame, not rho.
func Quantity(name string) string {
	name = strings.ToLower(name)
	switch name {
	case "rho", "density":
		return "rho"
	case "p", "prs", "press", "pressure":
		return "p"
	}
	for axis := range 3 {
		digit, letter := "123"[axis:axis+1], "xyz"[axis:axis+1]
		switch name {
		case letter, "x" + digit, "x" + digit + "v":
			return letter
		case "v" + digit, "v" + letter, "vx" + digit:
			return "v" + digit
		case "u" + digit, "u" + letter, "vel" + digit:
			return "u" + digit
		case "b" + digit, "b" + letter, "bx" + digit, "bcc" + digit:
			return "B" + digit
		}
	}
	return ""
}

// FindQuantity returns the one of the names that stands for a quantity, or "".
// Our own spelling wins; between two others it does not choose.
func FindQuantity(quantity string, names []string) (string, error) {
	if slices.Contains(names, quantity) {
		return quantity, nil
	}
	found := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return Quantity(name) != quantity })
	if len(found) > 1 {
		return "", fmt.Errorf("%s each stand for %s: name the right one %[2]s", strings.Join(found, " and "), quantity)
	}
	return strings.Join(found, ""), nil
}

// Component turns the names vx, By, uz, Ax or fx into v1, B2, u3, A1 and f1, and leaves others.
func Component(name string) string {
	if lower := strings.ToLower(name); len(lower) == 2 && strings.Contains("vubaf", lower[:1]) {
		if axis := strings.IndexByte("xyz", lower[1]); axis >= 0 {
			return name[:1] + "123"[axis:axis+1]
		}
	}
	return name
}
