package formula

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// Any text is refused in a short message, or gives the same bits in rows as at sites.
func FuzzCompile(f *testing.F) {
	for _, text := range []string{
		"p/rho", "x > 0 ? sech(y)^2 : -a", "0 < x < 2 and not (t == 1)", "min(x, y, 1e-3) % 2", "noise(1)*jet", "clamp(B1, -1, 0x1F)",
		"a ?: b", "if x > 0 { 1 } else { 2 }", "x | sin()", "hypot()", "x not in [1]", "a?.b ?? 1",
	} {
		f.Add(text, "2*x")
	}
	long := strings.Repeat("1", 2000)
	for _, text := range []string{"n" + long, "n" + long + "(x)", "x n" + long, long + "x", "sin(0.1,0." + long + ")", "0.1,0." + long} {
		f.Add(text, "")
	}
	f.Fuzz(func(t *testing.T, text, param string) {
		s := stateScope(t, map[string]string{"a": param})
		_, plainErr := s.Compile(text)
		formula, err := s.CompileState(text)
		if err != nil {
			if plainErr == nil || len(err.Error()) > 1000 {
				t.Fatalf("as a formula of the state: %v\nas a plain one: %v", err, plainErr)
			}
			return
		}
		if p, err := s.Program(formula.Term); err == nil {
			compareRowsWithSites(t, p, rand.New(rand.NewPCG(1, 2)), 3)
		}
	})
}
