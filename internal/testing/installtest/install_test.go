//go:build install

package installtest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"rmhd/internal/platform/version"
	"rmhd/internal/testing/testbin"
	"rmhd/io/summary"
	"rmhd/solver"
)

func TestMakeInstallFromAClone(t *testing.T) {
	source, commit := clone(t)
	prefix := filepath.Join(t.TempDir(), "my programs")
	run(t, source, "make", "install", "PREFIX="+prefix)
	run(t, source, "make", "install", "PREFIX="+prefix+"2")
	run(t, source, "make", "uninstall", "PREFIX="+prefix+"2")
	remove(t, source)

	checkProgram(t, prefix, commit)
	checkCompletion(t, prefix, "site-functions")
	if left := run(t, prefix+"2", "find", ".", "-type", "f"); left != "" {
		t.Errorf("make uninstall left %s", left)
	}
}

func TestPlainGoInstall(t *testing.T) {
	source, commit := clone(t)
	prefix := t.TempDir()
	// The flag is Go's default, which GOFLAGS may have changed.
	run(t, source, "env", "GOBIN="+filepath.Join(prefix, "bin"), "go", "install", "-buildvcs=auto", "./cmd/rmhd")
	remove(t, source)

	checkProgram(t, prefix, commit)
}

func TestPackages(t *testing.T) {
	source, commit := clone(t)
	dist := filepath.Join(t.TempDir(), "dist")
	run(t, source, "make", "dist")
	run(t, source, "mv", "dist", dist)
	remove(t, source)

	t.Run("deb", func(t *testing.T) {
		// Unpacked, not installed: a test should leave the system's packages alone.
		deb := "./rmhd_" + version.Number + "_" + run(t, dist, "dpkg", "--print-architecture") + ".deb"
		root := t.TempDir()
		run(t, dist, "dpkg-deb", "--extract", deb, root)
		run(t, dist, "apt-get", "install", "--simulate", deb)
		prefix := filepath.Join(root, "usr")

		checkProgram(t, prefix, commit)
		checkCompletion(t, prefix, "vendor-completions")
		depends := run(t, dist, "dpkg-deb", "--field", deb, "Depends")
		for _, need := range []string{`libhdf5-(openmpi|mpich)`, `lib(openmpi|mpich)`, `(openmpi-bin|mpich)\b`} {
			if !regexp.MustCompile(`(^|, )` + need).MatchString(depends) {
				t.Errorf("the package depends on %q, without %s", depends, need)
			}
		}
	})

	t.Run("source archive", func(t *testing.T) {
		name, prefix := "rmhd-"+version.Number, t.TempDir()
		run(t, dist, "tar", "-xzf", name+".tar.gz")
		run(t, filepath.Join(dist, name), "make", "install", "PREFIX="+prefix)
		remove(t, filepath.Join(dist, name))

		checkProgram(t, prefix, commit)
	})
}

// checkProgram runs the main job, small, from an empty folder.
func checkProgram(t *testing.T, prefix, commit string) {
	t.Helper()
	dir := t.TempDir()
	rmhd := func(ranks int, args ...string) testbin.Result {
		cmd := testbin.Program(t, ranks, filepath.Join(prefix, "bin", "rmhd"), args...)
		cmd.Dir = dir
		return testbin.Start(t, cmd)()
	}
	vector := solver.VectorPath()
	rmhd(0, "version").Expect(t, 0, version.Number, commit, vector)

	for name, ranks := range map[string]int{"orszag-tang": 0, "shock-cloud": 2} {
		rmhd(ranks, "run", name, "mesh.cells=[40,32]", "--out", name, "--threads", "1").Expect(t, 0)
		got, err := summary.Read(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		if got.Status != summary.Finished || got.Steps == 0 || got.Vector != vector || got.Ranks != max(ranks, 1) {
			t.Errorf("%s: want a finished run on %d ranks with vector %q, got %+v", name, max(ranks, 1), vector, got)
		}
	}
	rmhd(0, "plot", "orszag-tang").Expect(t, 0, ".png")
}

func checkCompletion(t *testing.T, prefix, zshFolder string) {
	t.Helper()
	for file, registration := range map[string]string{
		"bash-completion/completions/rmhd":    "-F __start_rmhd rmhd",
		"zsh/" + zshFolder + "/_rmhd":         "#compdef rmhd",
		"fish/vendor_completions.d/rmhd.fish": "complete -c rmhd",
	} {
		script, err := os.ReadFile(filepath.Join(prefix, "share", file))
		if err != nil || !strings.Contains(string(script), registration) {
			t.Errorf("%s has no %q (error: %v)", file, registration, err)
		}
	}
}

// clone returns a new clone of this repository's HEAD, and that commit as rmhd prints it.
func clone(t *testing.T) (source, commit string) {
	t.Helper()
	// Go's cache goes by the path, so the tests take turns at one, and compile once.
	source = filepath.Join(os.TempDir(), fmt.Sprint("rmhd-clone-", os.Getpid()))
	t.Cleanup(func() { remove(t, source) })
	run(t, ".", "git", "clone", "--quiet", "file://"+run(t, ".", "git", "rev-parse", "--show-toplevel"), source)
	return source, run(t, source, "git", "rev-parse", "HEAD")[:12]
}

func remove(t *testing.T, dir string) {
	t.Helper()
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
}

// run returns the output of a command that must succeed.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, output)
	}
	return strings.TrimSpace(string(output))
}
