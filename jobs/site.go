// Package jobs takes runs to a cluster: it writes Slurm jobs that outlive their
// time limit, and runs and reports scaling studies. docs/cluster.md is the guide.
//
// The scripts beside this file are generated; go generate renews them.
package jobs

import (
	"rmhd/internal/platform/machine"
	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
	"rmhd/jobs/internal/slurm"
)

//go:generate go test -count=1 -run TestReadyScripts . -update

// Site holds the settings of a site file: nodes, ranks, time, account and so on.
type Site = slurm.Site

// LoadSite reads a site file. An empty path means $RMHD_SITE, or else
// ~/.config/rmhd/site.toml, which need not exist.
func LoadSite(path string) (Site, error) { return slurm.LoadSite(path) }

// check refuses a case that cannot run on the ranks, or that does not fit the
// nodes. The machine that submits the job has no say.
func check(c *casefile.Case, ranks int, r slurm.Resources) (preflight.Report, error) {
	report, err := preflight.Check(c, ranks, r.Threads)
	if err != nil {
		return report, err
	}
	memory := machine.Memory{Bytes: r.NodeBytes, Source: "a node (--node-memory)"}
	if r.NodeBytes == 0 {
		memory = machine.Memory{Bytes: 4 << 40, Source: "a very large node (state yours with --node-memory)"}
	}
	return report, report.Fit(min(ranks, max(1, r.RanksPerNode)), memory)
}
