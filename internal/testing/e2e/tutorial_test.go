package e2e

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/testing/testbin"
)

// The shell runs the page's own commands. Only the mesh is coarser.
func TestTutorial(t *testing.T) {
	t.Parallel()
	page, dir := string(must(os.ReadFile("../../../docs/tutorial.md"))), t.TempDir()
	blocks := func(language string) (text string) {
		for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
			text += match[1]
		}
		return text
	}
	small := regexp.MustCompile(`cells = \[.*?\]`).ReplaceAllString(blocks("toml"), "cells = [16, 1, 32]")
	check(t, os.WriteFile(filepath.Join(dir, "my-jet.toml"), []byte(small), 0o600))

	commands := strings.Replace(blocks("sh"), "mesh.cells=[24,1,80] refine.levels=2", "mesh.cells=[16,1,16] refine.levels=1 time.end=10", 1)
	shell := testbin.Program(t, alone, "sh", "-ec", `rmhd() { "$0" "$@"; }`+"\n"+commands, testbin.Path(t))
	shell.Dir = dir
	if result := testbin.Start(t, shell)().Expect(t, 0); strings.Contains(result.Output(), "warning") {
		t.Errorf("the tutorial gives a warning:\n%s", result.Output())
	}
	for _, name := range []string{"flow.png", "film.gif", "history.png", "axis.csv", "radio.png", "radio.fits", "levels.png"} {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Size() < 1000 {
			t.Errorf("%s is missing or nearly empty (%v)", name, err)
		}
	}

	// The equator cuts the map in the middle.
	intensity := firstPlane(t, filepath.Join(dir, "radio.fits"))
	if twin, jet := floats.Sum(intensity[:len(intensity)/2]), floats.Sum(intensity[len(intensity)/2:]); !(twin > 0 && jet > 1.2*twin) {
		t.Errorf("the jet that approaches has the flux %g, and its twin %g", jet, twin)
	}
}

// firstPlane returns that of a FITS cube.
func firstPlane(t *testing.T, path string) []float64 {
	t.Helper()
	const block = 2880
	file := must(os.ReadFile(path))
	sides := regexp.MustCompile(`NAXIS[12]  = +(\d+)`).FindAllSubmatch(file, 2)
	plane := make([]float64, must(strconv.Atoi(string(sides[0][1])))*must(strconv.Atoi(string(sides[1][1]))))
	data := file[(bytes.Index(file, []byte("END     "))/block+1)*block:]
	check(t, binary.Read(bytes.NewReader(data), binary.BigEndian, plane))
	return plane
}
