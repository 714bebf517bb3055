package slurm

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestTimeLimits(t *testing.T) {
	for text, want := range map[string]string{
		"": "01:00:00 55m", "90": "01:30:00 1h25m", "1": "00:01:00 45s", "1:30": "00:02:00 1m30s",
		"12:00:00": "12:00:00 11h55m", "48:00:00": "2-00:00:00 47h55m", "2-0": "2-00:00:00 47h55m",
		"1-12:05": "1-12:05:00 36h", "1-00:00:01": "1-00:01:00 23h56m", "1h30m": "01:30:00 1h25m", "25m": "00:25:00 20m",
	} {
		limit := mustResolve(t, Site{Time: text}).Limit
		if got := clock(limit.Total) + " " + shortDuration(limit.working()); got != want {
			t.Errorf("time %q gives limit and wall time %q, want %q", text, got, want)
		}
	}
}

func TestNodeMemory(t *testing.T) {
	for text, want := range map[string]int64{"256G": 256 << 30, "1.5TiB": 3 << 39, "64000 mb": 64000 << 20} {
		if got := mustResolve(t, Site{NodeMemory: text}).NodeBytes; got != want {
			t.Errorf("%q is %d bytes, want %d", text, got, want)
		}
	}
}

func TestDirectives(t *testing.T) {
	for text, want := range map[string]string{
		"--exclusive": "--exclusive", "#SBATCH --qos long": "--qos=long", "-C gpu&ib": `-C "gpu&ib"`, "--nice=-5": "--nice=-5",
		"--comment='a -b'": `--comment="a -b"`, `--comment=say "hi" # \`: `--comment="say \"hi\" # \\"`,
	} {
		if got, err := parseDirective(text); got != want || err != nil {
			t.Errorf("%q gives %q (%v), want %q", text, got, err, want)
		}
	}
}

func TestBadSitesAreRefused(t *testing.T) {
	for cause, site := range map[string]Site{
		"-1 nodes":                    {Nodes: -1},
		"threads: it must be":         {Threads: 1 << 30},
		`time "soon"`:                 {Time: "soon"},
		`time "0"`:                    {Time: "0"},
		"365 days":                    {Time: "99999999999999999999-0"},
		"shorter than the time limit": {Time: "10", Margin: "10m"},
		"with its unit":               {NodeMemory: "256"},
		"partition":                   {Partition: "a\nrm x"},
		"account":                     {Account: "a\r"},
		"one line":                    {Directives: []string{"--qos=a\nrm x"}},
		"an option of sbatch":         {Directives: []string{"qos=long"}},
		"of its own":                  {Directives: []string{"--exclusive --nodes=4"}},
		"layout is checked":           {Directives: []string{"-N4"}},
		"queue itself again":          {Directives: []string{"--no-requeue"}},
	} {
		if _, err := Resolve(site); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: got %v, want an error with %q", site, err, cause)
		}
	}
}

func TestSiteFileIsFound(t *testing.T) {
	config := t.TempDir()
	t.Setenv("XDG_CONFIG_HOME", config)
	t.Setenv("RMHD_SITE", "")
	write := func(name, text string) string {
		path := filepath.Join(config, "rmhd", name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	expect := func(path, account string) {
		t.Helper()
		if site, err := LoadSite(path); err != nil || site.Account != account {
			t.Errorf("account %q (%v), want %q", site.Account, err, account)
		}
	}
	expect("", "")
	write("site.toml", `account = "usual"`)
	expect("", "usual")
	t.Setenv("RMHD_SITE", write("a.toml", "\ufeffaccount = \"variable\"\r\n"))
	expect("", "variable")
	expect(write("b.toml", `account = "flag"`), "flag")

	for path, cause := range map[string]string{
		write("c.toml", `acount = "a"`): `unknown key "acount": choose from nodes,`,
		write("d.toml", `nodes = "a"`):  `nodes = "a": it must be a whole number`,
		filepath.Join(config, "absent"): "no such file",
	} {
		if _, err := LoadSite(path); err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v, want %q", path, err, cause)
		}
	}
}

func TestASiteFileAsPeopleTypeIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "site.toml")
	const text = "\uFEFFaccount\u00a0= 4711\rRanks_per_node = \"128\"\r\ntime = 36:00:00 # two nights\nmodules = \"openmpi\"\n"
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	want := Site{Account: "4711", RanksPerNode: 128, Time: "36:00:00", Modules: []string{"openmpi"}}
	if got, err := LoadSite(path); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDirectivesReachSbatchAsArguments(t *testing.T) {
	r := mustResolve(t, Site{Account: "mine", Directives: []string{"-C gpu&ib", `--comment=say "hi" # \`}, Setup: []string{"#SBATCH --late"}})
	options := optionsOf(JobScript(r, Run{Binary: "rmhd"}, "a b", "out", nil))
	for _, want := range []string{"--job-name=a b", "--account=mine", "--requeue", "-Cgpu&ib", `--comment=say "hi" # \`} {
		if !slices.Contains(options, want) || slices.Contains(options, "--late") {
			t.Errorf("%q lacks %q, or has a line that sbatch would not read", options, want)
		}
	}
}

func TestAJobInheritsNothingFromAnAllocation(t *testing.T) {
	kept := []string{"PATH=/bin", "SLURM_CONF=/c", "SBATCH_QOS=long"}
	inside := append([]string{"SLURM_JOB_ID=7", "SLURM_MEM_PER_CPU=2", "SLURM_CPU_BIND=mask", "PMIX_RANK=0", "SBATCH_ARRAY_INX=1-4"}, kept...)
	if got := ownEnvironment(inside); !slices.Equal(got, kept) {
		t.Errorf("the job gets %q", got)
	}
}
