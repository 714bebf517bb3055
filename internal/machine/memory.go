package machine

import (
	"io/fs"
	"os"
	"path"
	"strings"
)

// Memory is the tightest limit on what the ranks of a node may use together.
type Memory struct {
	// Bytes is 0 if no limit could be read.
	Bytes int64
	// Source names the limit for a message, as in "this machine".
	Source string
}

// NodeMemory returns the least of the machine's memory, the limits of this
// process's control groups, and what Slurm has granted the job.
func NodeMemory() Memory { return nodeMemory(os.DirFS("/"), os.Getenv) }

func nodeMemory(root fs.FS, getenv func(string) string) Memory {
	var least Memory
	consider := func(bytes int, source string) {
		if bytes > 0 && (least.Bytes == 0 || int64(bytes) < least.Bytes) {
			least = Memory{Bytes: int64(bytes), Source: source}
		}
	}
	for line := range strings.Lines(text(root, "proc/meminfo")) {
		if words := strings.Fields(line); len(words) > 1 && words[0] == "MemTotal:" {
			consider(positive(words[1])<<10, "this machine")
		}
	}
	consider(positive(getenv("SLURM_MEM_PER_NODE"))<<20, "the Slurm job (--mem)")
	consider(positive(getenv("SLURM_MEM_PER_CPU"))*positive(getenv("SLURM_CPUS_ON_NODE"))<<20, "the Slurm job (--mem-per-cpu)")
	for _, file := range cgroupLimitFiles(text(root, "proc/self/cgroup")) {
		consider(positive(text(root, file)), "the control group")
	}
	return least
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
