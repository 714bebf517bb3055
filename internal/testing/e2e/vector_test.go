package e2e

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"rmhd/internal/platform/exit"
	"rmhd/internal/testing/testbin"
)

func TestAVectorPathThatCannotRunIsRefused(t *testing.T) {
	t.Parallel()
	foreign, out := "neon", filepath.Join(t.TempDir(), "out")
	if runtime.GOARCH == "arm64" {
		foreign = "avx2"
	}
	refuse := func(ranks int, name, why string, args ...string) {
		cmd := testbin.Command(t, ranks, args...)
		cmd.Env = append(cmd.Env, "RMHD_VECTOR="+name)
		testbin.Start(t, cmd)().Expect(t, exit.StatusBadInput, "RMHD_VECTOR", name, why)
	}
	refuse(2, foreign, "cannot run", "run", "alfven", "--out", out)
	for _, args := range [][]string{{"run", "alfven", "--out", out}, {"bench"}, {"verify"}, {"exact", "balsara-1"}} {
		refuse(0, "sse", "no vector path", args...)
	}
	if _, err := os.Stat(out); !os.IsNotExist(err) {
		t.Errorf("a refused run made its folder: %v", err)
	}
}
