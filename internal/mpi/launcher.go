package mpi

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
)

// libraryDefaults returns the settings that MPI should start with, given the
// environment. A library ignores those that are meant for another.
func libraryDefaults(environment []string) map[string]string {
	defaults := map[string]string{
		// PSM would install signal handlers that clash with Go's. UCX reads its
		// like setting when it is loaded, so that one is left to job scripts.
		"IPATH_NO_BACKTRACE": "1", "HFI_NO_BACKTRACE": "1",
		// Prefer ROMIO to Open MPI's own I/O layer, whose collective writes have hung
		// and lost data (HDFGroup/hdf5 1227, open-mpi/ompi 12718). OMPI_MCA_io overrules this.
		"OMPI_MCA_io_ompio_priority": "1",
	}
	if !slices.ContainsFunc(environment, setByLauncher) {
		// A lone rank needs no daemon, no network, and no session folder, which
		// runs that start together would race for.
		maps.Copy(defaults, map[string]string{
			"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_orte_create_session_dirs": "0",
			"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self", "UCX_TLS": "self",
		})
	}
	return defaults
}

func setByLauncher(variable string) bool {
	prefixes := []string{"OMPI_COMM_WORLD_", "PMIX_RANK=", "PMI_", "SLURM_STEP_ID=", "ALPS_APP_", "PALS_", "FLUX_TASK_", "JSM_"}
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
}

// setDefaults sets the variables that the user has not set.
func setDefaults(defaults map[string]string) error {
	for name, value := range defaults {
		if _, set := os.LookupEnv(name); set {
			continue
		}
		if err := os.Setenv(name, value); err != nil {
			return fmt.Errorf("setting %s: %w", name, err)
		}
	}
	return nil
}

// checkLauncher refuses a world of one rank in a launch of several tasks: each
// would run the whole problem, into the same folder.
func checkLauncher(size int, getenv func(string) string) error {
	if size > 1 {
		return nil
	}
	// An mpirun may run inside a Slurm step, so its word counts first. SLURM_NTASKS
	// is left out: it describes the allocation, and not how this process started.
	counts := []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"}
	if interactiveShell := getenv("SLURM_PTY_PORT") != ""; !interactiveShell {
		counts = append(counts, "SLURM_STEP_NUM_TASKS")
	}
	for _, name := range counts {
		tasks, err := strconv.Atoi(getenv(name))
		if err != nil {
			continue
		}
		if tasks <= 1 {
			break
		}
		return fmt.Errorf("the launcher started %d processes (%s), but each believes it is rank 0 of 1: "+
			"the launcher belongs to another MPI than this program's %s. "+
			"Use that MPI's own mpirun, or give srun an --mpi= type that it supports (srun --mpi=list)", tasks, name, Version())
	}
	return nil
}
