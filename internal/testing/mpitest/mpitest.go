// Package mpitest starts real MPI ranks for tests, on loopback and with a time
// limit, under Open MPI or MPICH.
package mpitest

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TimeLimit turns a hang into a failure. It is generous, for loaded machines.
const TimeLimit = 4 * time.Minute

// Env returns this process's environment with the settings that keep MPI on
// loopback, and let it run as root with more ranks than processors.
func Env() []string {
	return append(os.Environ(),
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		"OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
		"OMPI_MCA_hwloc_base_binding_policy=none", "OMPI_MCA_mpi_yield_when_idle=1",
		"OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_btl_vader_single_copy_mechanism=none",
		"OMPI_MCA_oob_tcp_if_include=lo", "HWLOC_COMPONENTS=-gl",
		"HYDRA_IFACE=lo", "UCX_TLS=self,sm", "UCX_ERROR_SIGNALS=")
}

// Command returns the launcher's command for a program on some ranks. The
// launcher is RMHD_MPIRUN, which may include flags, or else mpirun. It is ended
// at the time limit, or with the test.
func Command(tb testing.TB, ranks int, program string, args ...string) *exec.Cmd {
	tb.Helper()
	words := strings.Fields(os.Getenv("RMHD_MPIRUN"))
	if len(words) == 0 {
		words = []string{"mpirun"}
	}
	words = append(append(words, "-n", strconv.Itoa(ranks), program), args...)
	ctx, cancel := context.WithTimeout(tb.Context(), TimeLimit)
	tb.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	// Launchers that start together race to make a shared session folder. A
	// test's own TempDir can be too long for the sockets inside.
	session, err := os.MkdirTemp("", "mpi")
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		if err := os.RemoveAll(session); err != nil {
			tb.Log(err)
		}
	})
	cmd.Env = append(Env(), "OMPI_MCA_orte_tmpdir_base="+session)
	// SIGTERM lets the launcher end its ranks; SIGKILL would orphan them.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	return cmd
}
