package mpi

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strconv"
	"syscall"
)

// aloneInSlurmStep reports whether this process has the variables of a Slurm
// step, but no other ranks to meet there.
func aloneInSlurmStep() bool {
	if anySet(otherLaunchers()...) {
		return false
	}
	onlyTask := os.Getenv("SLURM_STEP_NUM_TASKS") == "1" && !anySet("PMI_", "PMIX_RANK=")
	return onlyTask || typedInSlurmShell()
}

// typedInSlurmShell tells a command in `srun --pty bash` from a task of srun, or
// the child of a task's wrapper script. Only task 0 gets the terminal, and only an
// interactive shell starts its commands in process groups of their own.
func typedInSlurmShell() bool {
	task := os.Getenv("SLURM_TASK_PID")
	return os.Getenv("SLURM_PTY_PORT") != "" && cmp.Or(os.Getenv("SLURM_PROCID"), "0") == "0" &&
		task != strconv.Itoa(os.Getpid()) && task != strconv.Itoa(syscall.Getpgrp())
}

// leaveSlurmStep clears the variables that would make MPI look for the step's
// other tasks. Open MPI needs only SLURM_STEP_ID to do that, and aborts without PMI.
func leaveSlurmStep() (err error) {
	settings := variables("PMIX_MCA_")
	for _, name := range variables("SLURM_STEP", "PMI_", "PMIX_") {
		if !slices.Contains(settings, name) {
			err = errors.Join(err, os.Unsetenv(name))
		}
	}
	return err
}
