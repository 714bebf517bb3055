// Package slurm writes sbatch scripts and submits them.
package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"rmhd/internal/text/typed"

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
	if err := site.read(path); err != nil {
		return Site{}, fmt.Errorf("site file %s: %w", path, err)
	}
	return site, nil
}

// read takes the file as leniently as a case is taken.
func (s *Site) read(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	text, err := typed.Decode(data)
	if err == nil {
		text, err = typed.TidyTOML(text)
	}
	var values map[string]any
	if err == nil {
		_, err = toml.Decode(text, &values)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		err = cmp.Or(err, s.set(key, values[key]))
	}
	return err
}

// set takes a count in quotes, an account or a time without them, and one entry for a list.
func (s *Site) set(key string, value any) error {
	for field, target := range reflect.ValueOf(s).Elem().Fields() {
		if !strings.EqualFold(field.Tag.Get("toml"), key) {
			continue
		}
		entries, isList := value.([]any)
		if !isList {
			entries = []any{value}
		}
		var texts []string
		for _, entry := range entries {
			if kind := reflect.TypeOf(entry).Kind(); kind != reflect.String && kind != reflect.Int64 {
				return fmt.Errorf("%s = %v: write a whole number, or a text in quotes", key, value)
			}
			texts = append(texts, fmt.Sprint(entry))
		}
		switch {
		case target.Kind() == reflect.Slice:
			target.Set(reflect.ValueOf(texts))
		case isList:
			return fmt.Errorf("%s takes one value, and no list", key)
		case target.Kind() == reflect.String:
			target.SetString(texts[0])
		default:
			count, err := strconv.Atoi(strings.TrimSpace(texts[0]))
			if err != nil {
				return fmt.Errorf("%s = %q: it must be a whole number", key, texts[0])
			}
			target.SetInt(int64(count))
		}
		return nil
	}
	return fmt.Errorf("unknown key %q: choose from %s", key, siteKeys())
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
