package mpitest

import (
	_ "embed"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A Fault is a way in which a cluster's MPI or file system differs from a workstation's.
type Fault string

const (
	// TakenSignals makes MPI install a handler for every signal as it starts and ends.
	TakenSignals Fault = "taken-signals"
	// NoLocks makes flock and fcntl's locks fail, as on Lustre without its flock option.
	NoLocks Fault = "no-locks"
	// LocalLocks grants every lock, as a node sees it if locks do not reach the others.
	LocalLocks Fault = "local-locks"
	// NoRewrites ends a process that reads from a .tmp file which it has open for writing.
	NoRewrites Fault = "no-rewrites"
	// LostWrite makes one write of C code to a .tmp file report success and store nothing.
	LostWrite Fault = "lost-write"
)

// CountdownVariable names a file whose length counts down to the LostWrite: each
// write takes a byte from it, and the one that takes the last is lost.
const CountdownVariable = "RMHD_TEST_COUNTDOWN"

const faultsVariable = "RMHD_TEST_FAULTS"

//go:embed testdata/faults.c
var faultsSource string

// Faults returns the variables that give a program the faults. They are for the
// ranks, and not for their launcher: pass them to OnRanks, or start the ranks through env.
func Faults(tb testing.TB, faults ...Fault) []string {
	tb.Helper()
	if os.Getenv(faultsVariable) != "" {
		return nil // This is a rank of OnRanks, and has them already.
	}
	library := filepath.Join(tb.TempDir(), "faults.so")
	cmd := exec.CommandContext(tb.Context(), "cc", "-shared", "-fPIC", "-o", library, "-x", "c", "-", "-ldl")
	cmd.Stdin = strings.NewReader(faultsSource)
	if output, err := cmd.CombinedOutput(); err != nil {
		tb.Fatalf("%s: %v\n%s", cmd, err, output)
	}
	list := faultsVariable + "="
	for _, fault := range faults {
		list += string(fault) + ","
	}
	return []string{"LD_PRELOAD=" + library, list}
}
