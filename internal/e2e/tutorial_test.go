package e2e

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"rmhd/internal/testbin"
)

// The shell runs the page's own commands. Only the mesh is coarser, and one command is added to read the map.
func TestTutorial(t *testing.T) {
	page, dir := string(must(os.ReadFile("../../docs/tutorial.md"))), t.TempDir()
	blocks := func(language string) (text string) {
		for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
			text += match[1]
		}
		return text
	}
	small := regexp.MustCompile(`cells = \[.*?\]`).ReplaceAllString(blocks("toml"), "cells = [16, 1, 32]")
	check(t, os.WriteFile(filepath.Join(dir, "my-jet.toml"), []byte(small), 0o600))
	script := blocks("sh")
	lines := strings.Split(strings.TrimSpace(script), "\n")
	script += strings.Replace(lines[len(lines)-1], "radio.fits", "radio.csv", 1)

	shell := testbin.Program(t, alone, "sh", "-ec", `rmhd() { "$0" "$@"; }`+"\n"+script, testbin.Path(t))
	shell.Dir = dir
	if result := testbin.Start(t, shell)().Expect(t, 0); strings.Contains(result.Output(), "warning") {
		t.Errorf("the tutorial gives a warning:\n%s", result.Output())
	}
	for _, name := range []string{"flow.png", "film.gif", "history.png", "axis.csv", "radio.png", "radio.fits"} {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Size() < 1000 {
			t.Errorf("%s is missing or nearly empty (%v)", name, err)
		}
	}

	var flux [2]float64 // below and above the equator
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(filepath.Join(dir, "radio.csv")))))).ReadAll())
	for _, row := range rows[1:] {
		side := 0
		if must(strconv.ParseFloat(row[1], 64)) > 0 {
			side = 1
		}
		flux[side] += must(strconv.ParseFloat(row[2], 64))
	}
	if !(flux[0] > 0 && flux[1] > 1.2*flux[0]) {
		t.Errorf("the jet that approaches has the flux %g, and its twin %g", flux[1], flux[0])
	}
}
