package mpi_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"rmhd/halo"
	"rmhd/halo/mpi"
	"rmhd/internal/testing/mpitest"
)

func TestWorld(t *testing.T) {
	const ranks = 3
	mpitest.OnRanks(t, ranks, func(w *mpi.World, _ string) {
		if node := w.Node(); w.Size() != ranks || node.Ranks != ranks || node.CPUs < runtime.NumCPU() {
			t.Fatalf("%d ranks, node %+v", w.Size(), node)
		}
		w.LimitMessages(80)
		checkReduction(t, w)
		checkRing(t, w)
		text := bytes.Repeat([]byte("seven.."), 100)
		var mine []byte
		if w.Rank() == 2 {
			mine = text
		}
		if !bytes.Equal(w.Broadcast(2, mine), text) || len(w.Broadcast(0, nil)) != 0 {
			t.Error("a broadcast changed its data")
		}
	})
}

func contribution(rank int) *halo.Totals {
	var t halo.Totals
	t.Max[3] = float64(-1 - rank)
	t.Count[1] = 1<<40 + int64(rank)
	t.Sum[len(t.Sum)-1].Add(math.Pow(-1e5, float64(rank)) / 3)
	return &t
}

func checkReduction(t *testing.T, w *mpi.World) {
	want := contribution(0)
	for rank := 1; rank < w.Size(); rank++ {
		want.Merge(contribution(rank))
	}
	got := contribution(w.Rank())
	if halo.Reduce(w, got); *got != *want {
		t.Errorf("reduced to %v, want %v", *got, *want)
	}
	if n := testing.AllocsPerRun(50, func() { halo.Reduce(w, got) }); n != 0 {
		t.Errorf("%g allocations in a reduction", n)
	}
}

func checkRing(t *testing.T, w *mpi.World) {
	peers := []int{(w.Rank() + w.Size() - 1) % w.Size(), (w.Rank() + 1) % w.Size()}
	e := w.NewExchange([]halo.Route{
		{Peer: peers[0], SendTag: 0, RecvTag: 1, Count: 25},
		{Peer: peers[1], SendTag: 1, RecvTag: 0, Count: 25},
	})
	defer e.Close()
	round := 0
	value := func(rank, side, i int) float64 { return float64(((round*10+rank)*10+side)*100 + i) }
	allocations := testing.AllocsPerRun(50, func() {
		round++
		for side := range peers {
			send, _ := e.Buffers(side)
			for i := range send {
				send[i] = value(w.Rank(), side, i)
			}
		}
		e.Start()
		for round <= 2 && !w.Idle() {
			w.Poll()
		}
		e.Wait()
		for side, peer := range peers {
			_, recv := e.Buffers(side)
			for i, got := range recv {
				if want := value(peer, 1-side, i); got != want {
					t.Fatalf("received %g, want %g", got, want)
				}
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%g allocations in an exchange", allocations)
	}
}

// TestMain lets the test binary stand in for a program that starts MPI.
func TestMain(m *testing.M) {
	action := os.Getenv("RMHD_TEST_ACTION")
	if action == "" {
		os.Exit(m.Run())
	}
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, stopSignals...)
	w, err := mpi.Init()
	if err != nil {
		println(err.Error())
		os.Exit(2)
	}
	if action == "abort" && w.Rank() == 1 {
		w.Abort(7)
	}
	if action == "signals" {
		raiseSignals(caught)
		defer raiseSignals(caught)
	}
	w.NewExchange(nil).Close()
	halo.Reduce(w, &halo.Totals{})
	println("ranks:", w.Size())
	w.Finalize()
}

func TestStartWithoutLauncher(t *testing.T) {
	const step = "SLURM_JOB_ID=7 SLURM_JOBID=7 SLURM_STEP_ID=0 SLURM_STEPID=0 SLURM_NODELIST=localhost "
	const shell, alone = step + "SLURM_PTY_PORT=1 SLURM_STEP_NUM_TASKS=4 ", "ranks: 1\n"
	for variables, want := range map[string]string{
		"SLURM_NTASKS=8":                alone,
		"MV2_COMM_WORLD_SIZE=4":         "rank 0 of 1",
		step + "SLURM_STEP_NUM_TASKS=1": alone,
		shell:                           alone,
		shell + "PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.7.0": alone,
		shell + "PMI_RANK=0 PMI_SIZE=4 PMI_FD=99":           alone,
	} {
		cmd := exec.CommandContext(t.Context(), os.Args[0])
		cmd.Env = append(append(os.Environ(), "RMHD_TEST_ACTION=start"), strings.Fields(variables)...)
		output, err := cmd.CombinedOutput()
		if !strings.Contains(string(output), want) || bytes.Count(output, []byte("\n")) != 1 {
			t.Errorf("with %s: %v\n%s", variables, err, output)
		}
	}
}

func TestStartIgnoresAServerOnTheLastDisplaysPort(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:6009")
	if err != nil {
		t.Skip(err)
	}
	t.Cleanup(func() {
		if err := silent.Close(); err != nil {
			t.Error(err)
		}
	})
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, os.Args[0])
	cmd.Env = append(os.Environ(), "RMHD_TEST_ACTION=start")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestAbortEndsWaitingRanks(t *testing.T) {
	cmd := mpitest.Command(t, 2, os.Args[0])
	cmd.Env = append(cmd.Env, "RMHD_TEST_ACTION=abort")
	output, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 7 {
		t.Errorf("ended with %v, want status 7:\n%s", err, output)
	}
}

func TestCheckLauncher(t *testing.T) {
	for _, c := range []struct {
		name    string
		size    int
		env     map[string]string
		refused bool
	}{
		{"Open MPI's launcher", 1, map[string]string{"OMPI_COMM_WORLD_SIZE": "4"}, true},
		{"MPICH's launcher", 1, map[string]string{"PMI_SIZE": "2"}, true},
		{"srun without PMI", 1, map[string]string{"SLURM_STEP_NUM_TASKS": "4"}, true},
		{"the right launcher", 4, map[string]string{"PMI_SIZE": "4"}, false},
		{"serial in a batch script", 1, map[string]string{"SLURM_NTASKS": "4", "SLURM_PROCID": "0"}, false},
		{"one rank inside a step", 1, map[string]string{"PMI_SIZE": "1", "SLURM_STEP_NUM_TASKS": "4"}, false},
	} {
		if err := mpi.CheckLauncher(c.size, func(name string) string { return c.env[name] }); (err != nil) != c.refused {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

func TestVersionNeedsNoInit(t *testing.T) {
	if v := mpi.Version(); !regexp.MustCompile(`^[^\n\t]*MPI[^\n\t]*\d+\.\d[^\n\t]*$`).MatchString(v) {
		t.Errorf("version %q", v)
	}
}
