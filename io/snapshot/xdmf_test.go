package snapshot_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"rmhd/halo/mpi"
	"rmhd/internal/testing/mpitest"
	"rmhd/io/snapshot"
)

func bytesWritten(t *testing.T) (written int) {
	counters, err := os.ReadFile("/proc/self/io")
	if err != nil {
		t.Skip("this system does not count writes")
	}
	_, rest, _ := strings.Cut(string(counters), "wchar:")
	_, err = fmt.Sscan(rest, &written)
	check(t, err)
	return written
}

func TestAFrameCostsTheSameHoweverManyCameBefore(t *testing.T) {
	h := header(4, 4)
	folder, source := alone(t, h.Mesh)
	var costs []int
	for index := range 40 {
		before := bytesWritten(t)
		check(t, folder.Write(index, h, snapshot.Contents{}, source))
		costs = append(costs, bytesWritten(t)-before)
	}
	if early, late := min(costs[1], costs[2]), min(costs[38], costs[39]); late > early+early/10 {
		t.Errorf("an early frame wrote %d bytes, and a late one %d", early, late)
	}
}

func TestTheIndexSurvivesAFullDiskAndItsRemoval(t *testing.T) {
	// In a process of its own, since the limit holds for all its files.
	mpitest.OnRanks(t, 1, func(*mpi.World, string) { fillTheDisk(t) })
}

func fillTheDisk(t *testing.T) {
	h := header(4, 4)
	folder, source := alone(t, h.Mesh)
	write := func(index int) error { return folder.Write(index, h, snapshot.Contents{}, source) }
	// Enough frames that the index is the largest file.
	const frames = 70
	for index := range frames {
		check(t, write(index))
	}
	before := contents(t, folder.Dir, "run.xdmf")
	usual := limitFiles(t, uint64(len(before)+100))
	err := write(frames)
	limitFiles(t, usual)
	wantError(t, err, "run.xdmf")
	if !bytes.Equal(contents(t, folder.Dir, "run.xdmf"), before) {
		t.Error("the failed write has changed the index")
	}
	check(t, write(frames))
	check(t, os.Remove(filepath.Join(folder.Dir, "run.xdmf")))
	check(t, write(frames+1))
	if listed := bytes.Count(contents(t, folder.Dir, "run.xdmf"), []byte("<Time ")); listed != frames+2 {
		t.Errorf("the index lists %d frames", listed)
	}
}

func TestTheIndexFollowsTheLevelsOfARun(t *testing.T) {
	even, fine := header(32, 24), refined(t, 32, 24)
	folder, base := alone(t, even.Mesh)
	check(t, folder.Write(0, even, snapshot.Contents{}, base))
	for _, index := range []int{1, 2} {
		check(t, folder.WriteLevels(index, fine, snapshot.Contents{}, levelRamps(folder, fine, base, 0, 1)))
	}
	index, boxes := contents(t, folder.Dir, "run.xdmf"), contents(t, folder.Path(1)+".xdmf")
	if bytes.Count(index, []byte("<include ")) != 2 || bytes.Count(index, []byte(`"Spatial"`)) != 1 {
		t.Errorf("the index is\n%s", index)
	}
	cells := 0
	for _, match := range regexp.MustCompile(`Name="rho" Center="Cell"><DataItem Dimensions="(\d+ \d+)"`).FindAllSubmatch(boxes, -1) {
		var rows, columns int
		_, err := fmt.Sscan(string(match[1]), &rows, &columns)
		check(t, err)
		cells += rows * columns
	}
	if cells != fine.Refined.Uncovered() {
		t.Errorf("the boxes have %d cells, and the mesh %d uncovered ones", cells, fine.Refined.Uncovered())
	}

	// A kill may come between a snapshot and its boxes.
	check(t, os.Remove(folder.Path(1)+".xdmf"))
	_, err := folder.Rewind(2)
	check(t, err)
	if left, _ := filepath.Glob(folder.Path(2) + "*"); len(left) > 0 || !bytes.Equal(contents(t, folder.Path(1)+".xdmf"), boxes) {
		t.Errorf("a rewind leaves %v, or writes other boxes", left)
	}
	check(t, folder.Clear())
	if left, _ := os.ReadDir(folder.Dir); len(left) > 0 {
		t.Errorf("clearing leaves %v", left)
	}
}
