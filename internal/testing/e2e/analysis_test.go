package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"rmhd/internal/testing/testbin"
)

func TestTheCommandsReadARefinedRun(t *testing.T) {
	t.Parallel()
	dir := finish(t, alone, refinedBlast+"time.max_steps=2")
	command := func(line string) testbin.Result {
		return testbin.Run(t, alone, strings.Fields(strings.ReplaceAll(line, "DIR", dir))...)
	}
	for flags, want := range map[string]int{"": summaryOf(dir).Cells, "--level 0": 24 * 16, "--level 2": 96 * 64, "--series line --level 1": 48} {
		if rows := strings.Count(command("export DIR -f divb "+flags).Expect(t, 0).Stdout, "\n") - 1; rows != want {
			t.Errorf("export %s has %d rows, want %d", flags, rows, want)
		}
	}
	command("export DIR --level 3").Expect(t, 2, "are 0 to 2")
	command("export DIR --series coarse --level 1").Expect(t, 2, "is not refined")
	command("diff DIR DIR --level 1").Expect(t, 0, "same")
	command("plot DIR --series part --level 1 --outline --dpi 36").Expect(t, 0, filepath.Join(dir, "part_00001_log_rho_outline_level1.png"))
}

func TestAStudyHasTheSameErrorsOnAnyRanks(t *testing.T) {
	t.Parallel()
	table := func(ranks int) string {
		args := strings.Fields("converge alfven time.end=0.05 --cells 16,32 --out - --keep")
		return testbin.Run(t, ranks, append(args, t.TempDir())...).Expect(t, 0).Stdout
	}
	if one, two := table(alone), table(2); one != two || !strings.HasPrefix(one, "field,cells,l1,") {
		t.Errorf("one rank gives\n%s\nand two\n%s", one, two)
	}
}
