package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
)

// Available reports why nothing can be submitted from this machine, or nil.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH: submit from a login node of a Slurm cluster")
	}
	return nil
}

// Submit queues a script from the folder dir, where Slurm then writes its log,
// and returns the job's id. The remarks of sbatch go to warnings.
func Submit(ctx context.Context, script, dir string, warnings io.Writer) (string, error) {
	var remarks strings.Builder
	sbatch := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, optionsOf(script)...)...)
	sbatch.Env = ownEnvironment(sbatch.Environ())
	sbatch.Dir, sbatch.Stdin, sbatch.Stderr = dir, strings.NewReader(script), &remarks
	output, err := sbatch.Output()
	if err != nil {
		return "", fmt.Errorf("the job was not queued (%w): %s", err, strings.TrimSpace(remarks.String()))
	}
	fmt.Fprint(warnings, remarks.String())
	// Some sites print a banner first; on a federation the id ends in ";cluster".
	text := strings.TrimSpace(string(output))
	id, _, _ := strings.Cut(text[strings.LastIndex(text, "\n")+1:], ";")
	return id, nil
}

// optionsOf returns a script's directives as arguments. Only there do they
// count for more than SBATCH_ACCOUNT and the other variables that sbatch reads.
func optionsOf(script string) (options []string) {
	head, _, _ := strings.Cut(script, "\n\n")
	for line := range strings.SplitSeq(head, "\n") {
		option, isDirective := strings.CutPrefix(line, "#SBATCH ")
		switch at := strings.IndexAny(option, "= "); {
		case !isDirective:
		case at < 0:
			options = append(options, option)
		case option[at] == '=':
			options = append(options, option[:at+1]+unquoteOption(option[at+1:]))
		default:
			options = append(options, option[:at]+unquoteOption(option[at+1:]))
		}
	}
	return options
}

// ownEnvironment leaves out what describes the allocation from which a job is submitted: the new
// job's srun would take that for its own. Nor may the job become an array, whose runs would share a folder.
func ownEnvironment(all []string) []string {
	begins := func(prefixes ...string) func(string) bool {
		return func(variable string) bool {
			return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
		}
	}
	all = slices.DeleteFunc(all, begins("SBATCH_ARRAY_INX="))
	if !slices.ContainsFunc(all, begins("SLURM_JOB_ID=")) {
		return all
	}
	isOfJob := begins("SLURM_", "SRUN_", "PMI_", "PMIX_")
	isOfSite := begins("SLURM_CONF", "SLURM_CLUSTERS=", "SLURM_JWT=", "SLURM_MPI_TYPE=", "SLURM_HINT=", "PMIX_MCA_")
	return slices.DeleteFunc(all, func(variable string) bool { return isOfJob(variable) && !isOfSite(variable) })
}
