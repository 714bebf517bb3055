package mpi_test

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"rmhd/internal/testing/mpitest"
)

var stopSignals = []os.Signal{syscall.SIGUSR1, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP}

// raise signals this very thread, so that the handler interrupts Go code.
func raise(signal syscall.Signal) {
	if _, _, errno := syscall.RawSyscall(syscall.SYS_TGKILL, uintptr(os.Getpid()), uintptr(syscall.Gettid()), uintptr(signal)); errno != 0 {
		panic(errno)
	}
}

// raiseSignals ends the process unless each kind of signal has its usual effect.
func raiseSignals(caught <-chan os.Signal) {
	for _, signal := range stopSignals {
		raise(signal.(syscall.Signal))
		select {
		case <-caught:
		case <-time.After(20 * time.Second):
			panic("lost the signal: " + signal.String())
		}
	}
	for _, harmless := range []syscall.Signal{syscall.SIGURG, syscall.SIGPROF, syscall.SIGUSR2, syscall.SIGALRM, syscall.SIGCHLD} {
		raise(harmless)
	}
	defer func() { println("recovered:", recover() != nil) }()
	var nowhere *int
	println(*nowhere) // The fault must become a panic.
}

// The signals come once after Init and once after Finalize. Under MPICH the
// library itself takes SIGUSR1.
func TestSignalsOutliveTheLibrarysHandlers(t *testing.T) {
	for name, env := range map[string][]string{"as it is": nil, "taking every signal": mpitest.Faults(t, mpitest.TakenSignals)} {
		cmd := mpitest.Command(t, 2, "env", append(env, "RMHD_TEST_ACTION=signals", os.Args[0])...)
		if output, err := cmd.CombinedOutput(); err != nil || strings.Count(string(output), "true") != 4 {
			t.Errorf("with the library %s: %v\n%s", name, err, output)
		}
	}
}
