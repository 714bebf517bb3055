package machine

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"strings"

	"rmhd/internal/platform/exit"
)

// Memory is the tightest limit on what the ranks of a node may use together.
type Memory struct {
	// Bytes is 0 if no limit could be read.
	Bytes int64
	// Source names the limit for a message, as in "this machine".
	Source string
	// Process is what ulimit leaves each rank, apart from the others.
	Process Room
}

// Room is what one process may still allocate.
type Room struct {
	// Bytes is 0 if there is no limit.
	Bytes int64
	// Source names the limit, as in "ulimit -v".
	Source string
}

// NodeMemory returns the least of the machine's memory, the limits of this
// process's control groups, and what Slurm has granted the job, together
// with this process's own limits.
func NodeMemory() Memory { return nodeMemory(os.DirFS("/"), os.Getenv) }

func nodeMemory(root fs.FS, getenv func(string) string) Memory {
	var least Memory
	consider := func(bytes int, source string) {
		if bytes > 0 && (least.Bytes == 0 || int64(bytes) < least.Bytes) {
			least = Memory{Bytes: int64(bytes), Source: source}
		}
	}
	consider(numberAfter(root, "proc/meminfo", "MemTotal:")<<10, "this machine")
	consider(positive(getenv("SLURM_MEM_PER_NODE"))<<20, "the Slurm job (--mem)")
	consider(positive(getenv("SLURM_MEM_PER_CPU"))*positive(getenv("SLURM_CPUS_ON_NODE"))<<20, "the Slurm job (--mem-per-cpu)")
	for _, file := range cgroupLimitFiles(text(root, "proc/self/cgroup")) {
		consider(positive(text(root, file)), "the control group")
	}
	least.Process = processRoom(root)
	return least
}

// processRoom takes from each ulimit what the process has mapped already: Go, MPI
// and HDF5 reserve over a gigabyte of addresses before the first cell is allocated.
func processRoom(root fs.FS) (least Room) {
	const (
		// Go maps its heap in pieces of 64 MiB. A small need fits into the first.
		small = 32 << 20
		// Spare covers the last piece and the libraries. A thread that starts later maps a stack.
		spare, stack = 96 << 20, 8 << 20
	)
	for _, kind := range []struct{ source, limit, used string }{
		{"ulimit -v", "Max address space", "VmSize:"},
		{"ulimit -d", "Max data size", "VmData:"},
	} {
		limit := numberAfter(root, "proc/self/limits", kind.limit)
		used := numberAfter(root, "proc/self/status", kind.used) << 10
		room := int64(max(limit-used-spare-stack*runtime.GOMAXPROCS(0), small))
		if limit > 0 && (least.Bytes == 0 || room < least.Bytes) {
			least = Room{room, kind.source}
		}
	}
	return least
}

// LimitHeap makes Go collect its garbage before that exhausts a ulimit.
func LimitHeap() {
	if room := processRoom(os.DirFS("/")); room.Bytes > 0 {
		LimitHeapTo(room.Bytes)
	}
}

// LimitHeapTo makes Go collect its garbage before the heap passes a size, or any lower one that is set.
func LimitHeapTo(bytes int64) { debug.SetMemoryLimit(min(bytes, debug.SetMemoryLimit(-1))) }

// ShareOf returns what each of a node's ranks may allocate, if all take the same.
func (m Memory) ShareOf(ranks int) Room {
	share := Room{m.Bytes / int64(max(ranks, 1)), m.Source}
	if m.Process.Bytes > 0 && (share.Bytes == 0 || m.Process.Bytes < share.Bytes) {
		return m.Process
	}
	return share
}

// Require refuses, as bad input, a task for which this process alone needs more than it can have.
func (m Memory) Require(task string, bytes int64) error {
	var limit string
	switch {
	case m.Bytes > 0 && bytes > m.Bytes:
		limit = fmt.Sprintf("%s has %s", m.Source, Bytes(m.Bytes))
	case m.Process.Bytes > 0 && bytes > m.Process.Bytes:
		limit = fmt.Sprintf("%s leaves a process %s", m.Process.Source, Bytes(m.Process.Bytes))
	default:
		return nil
	}
	return exit.BadInput(fmt.Errorf("%s needs %s of memory, but %s", task, Bytes(bytes), limit))
}

// Bytes prints a size to three digits, as in "1.5 GiB".
func Bytes(n int64) string {
	size, units := float64(n), []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for size >= 999.5 {
		size, units = size/1024, units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}

// numberAfter returns the number that follows a label in a file, or 0.
func numberAfter(root fs.FS, name, label string) int {
	_, rest, _ := strings.Cut(text(root, name), label)
	if words := strings.Fields(rest); len(words) > 0 {
		return positive(words[0])
	}
	return 0
}

// cgroupLimitFiles lists the limits of the groups in /proc/self/cgroup and of
// all their ancestors, for both versions of control groups.
func cgroupLimitFiles(membership string) []string {
	var files []string
	for line := range strings.Lines(membership) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 || parts[1] != "" && parts[1] != "memory" {
			continue
		}
		name := "memory.max"
		if parts[1] == "memory" {
			name = "memory.limit_in_bytes"
		}
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			files = append(files, path.Join("sys/fs/cgroup", parts[1], group, name))
			if group == "/" {
				break
			}
		}
	}
	return files
}

// text returns a file's contents. One that cannot be read sets no limit.
func text(root fs.FS, name string) string {
	data, err := fs.ReadFile(root, name)
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(data))
}
