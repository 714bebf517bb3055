package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"rmhd/internal/platform/exit"
	"rmhd/jobs"
)

// siteFlags are the flags that job and scaling lay over the site file.
type siteFlags struct {
	jobs.Site
	file string
}

func (f *siteFlags) register(cmd *cobra.Command, usualRanksPerNode string) {
	flags := cmd.Flags()
	flags.StringVar(&f.file, "site", "", "site `FILE` (default $RMHD_SITE, or ~/.config/rmhd/site.toml)")
	flags.IntVar(&f.RanksPerNode, "ranks-per-node", 0, "`N` MPI ranks on each node (default "+usualRanksPerNode+")")
	flags.IntVar(&f.Threads, "threads", 0, "`N` threads in each rank (default 1)")
	flags.StringVar(&f.Time, "time", "", "Slurm's `LIMIT`, as 12:00:00, 1-12:00:00 or 1h30m (default 1h)")
	flags.StringVar(&f.Partition, "partition", "", "Slurm partition `NAME`")
	flags.StringVar(&f.Account, "account", "", "Slurm account `NAME`")
	flags.StringVar(&f.NodeMemory, "node-memory", "", "refuse a run that needs more than this `SIZE` on a node, as 256G")
	flags.StringVar(&f.MPI, "mpi", "", "srun's MPI `PLUGIN`, as pmix or pmi2 (default the cluster's)")
	flags.StringSliceVar(&f.Modules, "module", nil, "load the module `NAME` (repeatable)")
	flags.StringArrayVar(&f.Directives, "directive", nil, "a further sbatch `OPTION`, as --directive=--qos=long (repeatable)")
	flags.StringArrayVar(&f.Setup, "setup", nil, "a `LINE` of shell to run after the modules (repeatable)")
}

// resolve reads the site file. A flag replaces a value there, and adds to a list.
func (f *siteFlags) resolve(cmd *cobra.Command) (jobs.Site, error) {
	site, err := jobs.LoadSite(f.file)
	if err != nil {
		return site, exit.BadInput(err)
	}
	for _, name := range []string{"nodes", "ranks-per-node", "threads"} {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "0" {
			return site, exit.BadInput(fmt.Errorf("--%s 0: it needs at least 1", name))
		}
	}
	site.Nodes = cmp.Or(f.Nodes, site.Nodes)
	site.RanksPerNode = cmp.Or(f.RanksPerNode, site.RanksPerNode)
	site.Threads = cmp.Or(f.Threads, site.Threads)
	site.Time = cmp.Or(f.Time, site.Time)
	site.Margin = cmp.Or(f.Margin, site.Margin)
	site.NodeMemory = cmp.Or(f.NodeMemory, site.NodeMemory)
	site.Partition = cmp.Or(f.Partition, site.Partition)
	site.Account = cmp.Or(f.Account, site.Account)
	site.MPI = cmp.Or(f.MPI, site.MPI)
	site.Modules = append(site.Modules, f.Modules...)
	site.Directives = append(site.Directives, f.Directives...)
	site.Setup = append(site.Setup, f.Setup...)
	return site, nil
}
