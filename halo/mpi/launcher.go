package mpi

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
)

// prepareEnvironment sets and clears the variables that MPI reads as it starts.
func prepareEnvironment() error {
	if aloneInSlurmStep() {
		if err := leaveSlurmStep(); err != nil {
			return err
		}
	}
	return setDefaults(libraryDefaults())
}

// libraryDefaults returns the settings that MPI should start with. A library
// ignores those that are meant for another.
func libraryDefaults() map[string]string {
	defaults := map[string]string{
		// PSM's handlers would end the process on a signal that comes while MPI starts.
		"IPATH_NO_BACKTRACE": "1", "HFI_NO_BACKTRACE": "1",
		// Prefer ROMIO to Open MPI's own I/O layer, whose collective writes have hung
		// and lost data (HDFGroup/hdf5 1227, open-mpi/ompi 12718). OMPI_MCA_io overrules this.
		"OMPI_MCA_io_ompio_priority": "1",
		// hwloc's search for graphics cards waits forever on any other server at an X display's port (open-mpi/hwloc 621).
		"HWLOC_COMPONENTS": "-gl",
	}
	if !anySet(otherLaunchers()...) && !anySet("PMIX_RANK=", "PMI_", "SLURM_STEP_ID=") {
		// A lone rank needs no daemon, no network, no list of devices, and no session
		// folder, which runs that start together would race for.
		maps.Copy(defaults, map[string]string{
			"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_orte_create_session_dirs": "0",
			"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self", "UCX_TLS": "self", "HWLOC_PLUGINS_PATH": "",
		})
	}
	return defaults
}

// otherLaunchers returns the beginnings of variables that only a launcher other than srun sets.
func otherLaunchers() []string {
	return []string{"OMPI_COMM_WORLD_", "MPI_LOCALNRANKS=", "MV2_COMM_WORLD_", "ALPS_APP_", "PALS_", "FLUX_TASK_", "JSM_"}
}

// variables returns the names of the variables whose NAME=VALUE begins with one of the prefixes.
func variables(prefixes ...string) (names []string) {
	for _, variable := range os.Environ() {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(variable, prefix) }) {
			name, _, _ := strings.Cut(variable, "=")
			names = append(names, name)
		}
	}
	return names
}

func anySet(prefixes ...string) bool { return len(variables(prefixes...)) > 0 }

// LauncherRank returns the rank that an MPI launcher gave this process, or "".
// It works without Init.
func LauncherRank() string {
	if aloneInSlurmStep() {
		return ""
	}
	return cmp.Or(os.Getenv("OMPI_COMM_WORLD_RANK"), os.Getenv("PMI_RANK"), os.Getenv("PMIX_RANK"))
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
	for _, name := range []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"} {
		tasks, err := strconv.Atoi(getenv(name))
		if err != nil {
			continue
		}
		if tasks <= 1 {
			break
		}
		return fmt.Errorf("the launcher started %d processes (%s), but each believes it is rank 0 of 1: "+
			"the launcher belongs to another MPI than this program's %s. "+
			"Use that MPI's own mpirun, or give srun an --mpi= type that it supports (srun --mpi=list)%s",
			tasks, name, Version(), knownMismatch(Version()))
	}
	return nil
}

// knownMismatch names a package whose library and launcher do not suit each other (pmodels/mpich 7064).
func knownMismatch(version string) string {
	if version != "MPICH 4.2.0" {
		return ""
	}
	return ". Ubuntu 24.04's MPICH does this even under its own mpirun: use Open MPI there"
}
