// Package slurm writes sbatch scripts and submits them.
package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"
)

// Site is what a job asks of a cluster, and what the cluster asks of a job.
// Every field may be left out.
type Site struct {
	// Nodes and Threads default to 1. So does RanksPerNode, except in a scaling
	// study, which then lets Slurm place the ranks.
	Nodes        int `toml:"nodes"`
	RanksPerNode int `toml:"ranks_per_node"`
	Threads      int `toml:"threads"`
	// Time limits one attempt, and Margin is kept free at its end for the
	// checkpoint. Both are written as for sbatch, or as "1h30m".
	Time   string `toml:"time"`
	Margin string `toml:"margin"`
	// NodeMemory, such as "256G", is what a node has. It is checked, not requested.
	NodeMemory string `toml:"node_memory"`
	Partition  string `toml:"partition"`
	Account    string `toml:"account"`
	// MPI is srun's --mpi, for clusters whose default does not suit the library.
	MPI     string   `toml:"mpi"`
	Modules []string `toml:"modules"`
	// Directives are further sbatch options, one in each entry.
	Directives []string `toml:"directives"`
	// Setup holds lines of shell that follow the modules, as they are.
	Setup []string `toml:"setup"`
}

// LoadSite reads a site file. An empty path means $RMHD_SITE, or else
// rmhd/site.toml in the user's configuration folder, which need not exist.
func LoadSite(path string) (Site, error) {
	var site Site
	if path = cmp.Or(path, os.Getenv("RMHD_SITE"), usualSiteFile()); path == "" {
		return site, nil
	}
	found, err := toml.DecodeFile(path, &site)
	if err != nil {
		return site, fmt.Errorf("site file %s: %w", path, err)
	}
	if unknown := found.Undecoded(); len(unknown) > 0 {
		return site, fmt.Errorf("site file %s: unknown key %q: choose from %s", path, unknown[0].String(), siteKeys())
	}
	return site, nil
}

// usualSiteFile returns the user's site file, or "" if there is none.
func usualSiteFile() string {
	dir, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	path := filepath.Join(dir, "rmhd", "site.toml")
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return ""
	}
	return path
}

func siteKeys() string {
	var keys []string
	for field := range reflect.TypeFor[Site]().Fields() {
		keys = append(keys, field.Tag.Get("toml"))
	}
	return strings.Join(keys, ", ")
}

// Resources is a Site that has been checked, with its defaults filled in.
type Resources struct {
	Site
	Limit      Limit
	NodeBytes  int64 // 0 if the site does not say
	directives []string
}

// mostCount bounds each count, so that their product cannot overflow.
const mostCount = 1 << 20

// Resolve checks a site and fills in its defaults, but for RanksPerNode.
func Resolve(site Site) (r Resources, err error) {
	site.Nodes, site.Threads = cmp.Or(site.Nodes, 1), cmp.Or(site.Threads, 1)
	r.Site = site
	if err = cmp.Or(
		checkCount("nodes", site.Nodes), checkCount("ranks per node", site.RanksPerNode), checkCount("threads", site.Threads),
		checkLine("partition", site.Partition), checkLine("account", site.Account),
	); err != nil {
		return r, err
	}
	if r.Limit, err = newLimit(site.Time, site.Margin); err != nil {
		return r, err
	}
	if r.NodeBytes, err = parseMemory(site.NodeMemory); err != nil {
		return r, err
	}
	for _, text := range site.Directives {
		option, err := parseDirective(text)
		if err != nil {
			return r, err
		}
		r.directives = append(r.directives, option)
	}
	return r, nil
}

func checkCount(what string, n int) error {
	if n < 0 || n > mostCount {
		return fmt.Errorf("%d %s: it must be from 1 to %d", n, what, mostCount)
	}
	return nil
}

// checkLine refuses what no #SBATCH line can hold.
func checkLine(what, text string) error {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return fmt.Errorf("%s %q: it must be one line, without control characters", what, text)
	}
	return nil
}
