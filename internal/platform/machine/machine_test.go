package machine

import (
	"testing"
	"testing/fstest"
)

func TestRanksShareTheNode(t *testing.T) {
	for name, c := range map[string]struct {
		node               Node
		own, perTask, want int
	}{
		"alone":             {Node{1, 64}, 64, 0, 64},
		"unbound":           {Node{4, 64}, 64, 0, 16},
		"bound to a core":   {Node{2, 2}, 1, 0, 1},
		"bound to a socket": {Node{8, 64}, 32, 0, 8},
		"slurm":             {Node{4, 64}, 64, 3, 3},
		"slurm overstates":  {Node{2, 2}, 2, 4, 1},
		"oversubscribed":    {Node{9, 2}, 2, 0, 1},
	} {
		if got := share(c.node, c.own, c.perTask); got != c.want {
			t.Errorf("%s: %d threads, want %d", name, got, c.want)
		}
	}
}

func TestTightestMemoryLimitWins(t *testing.T) {
	type table = map[string]string
	for _, c := range []struct {
		files, env table
		want       Memory
	}{
		{nil, table{"SLURM_MEM_PER_NODE": "0"}, Memory{Bytes: 8 << 30, Source: "this machine"}},
		{nil, table{"SLURM_MEM_PER_NODE": "1024"}, Memory{Bytes: 1 << 30, Source: "the Slurm job (--mem)"}},
		{nil, table{"SLURM_MEM_PER_CPU": "512", "SLURM_CPUS_ON_NODE": "4"}, Memory{Bytes: 2 << 30, Source: "the Slurm job (--mem-per-cpu)"}},
		{table{
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n", "sys/fs/cgroup/job/memory.max": "4096\n",
		}, nil, Memory{Bytes: 4096, Source: "the control group"}},
		{table{
			"proc/self/cgroup": "3:cpu:/a\n2:memory:/hidden\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "8192\n",
		}, nil, Memory{Bytes: 8192, Source: "the control group"}},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 8388608 kB\nMemFree: 1 kB\n")}}
		for name, contents := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(contents)}
		}
		if got := nodeMemory(root, func(name string) string { return c.env[name] }); got != c.want {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}
