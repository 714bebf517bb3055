package machine

import (
	"cmp"
	"fmt"
	"os"

	"rmhd/internal/kernel"
)

// Vector returns the vector path that RMHD_VECTOR asks for, or "" for the fastest.
func Vector() string { return os.Getenv("RMHD_VECTOR") }

// CheckVector refuses an RMHD_VECTOR that this processor cannot honour.
func CheckVector() error {
	if _, err := kernel.Named(Vector()); err != nil {
		host, _ := os.Hostname() // the refusal stands without it
		return fmt.Errorf("RMHD_VECTOR on %s: %w", cmp.Or(host, "this node"), err)
	}
	return nil
}
