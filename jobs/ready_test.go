package jobs_test

import (
	"flag"
	"io"
	"os"
	"testing"

	"rmhd/jobs"
)

var update = flag.Bool("update", false, "write the ready scripts anew")

func TestReadyScriptsAreCurrent(t *testing.T) {
	site := jobs.Site{Nodes: 2, RanksPerNode: 128, Time: "2h"}
	for name, job := range map[string]jobs.Job{
		"orszag-tang-4096":      {Case: "orszag-tang", Overrides: []string{"mesh.cells=[4096,4096]"}},
		"shock-cloud-5600x4000": {Case: "shock-cloud", Overrides: []string{"mesh.cells=[5600,4000]"}},
	} {
		job.Name, job.Out, job.Site = name, "out/"+name, site
		job.Overrides = append(job.Overrides, "scheme.name=CT5", "time.cfl=auto")
		script, err := job.Script(io.Discard)
		if err != nil {
			t.Fatal(err)
		}
		path := name + ".sbatch"
		if *update {
			write(t, path, script)
		}
		if saved, err := os.ReadFile(path); err != nil || string(saved) != script {
			t.Errorf("%s is out of date (%v): run go generate ./jobs", path, err)
		}
	}
}
