package vector

import (
	"cmp"
	"fmt"
	"os"
)

// Asked returns the vector path that RMHD_VECTOR asks for, or "" for the fastest.
func Asked() string { return os.Getenv("RMHD_VECTOR") }

// CheckAsked refuses an RMHD_VECTOR that this processor cannot honour.
func CheckAsked() error {
	if _, err := Named(Asked()); err != nil {
		host, _ := os.Hostname() // the refusal stands without it
		return fmt.Errorf("RMHD_VECTOR on %s: %w", cmp.Or(host, "this node"), err)
	}
	return nil
}
