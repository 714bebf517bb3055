// Package machine finds the processors and the memory that a rank may use.
package machine

import (
	"os"
	"runtime"
	"strconv"
)

// Node describes the machine that a rank shares with others.
type Node struct {
	// Ranks counts the ranks on it, and CPUs the processors that any of them may use.
	Ranks, CPUs int
}

// threadShare returns this rank's share of the node's processors, at least 1.
func threadShare(node Node) int {
	own := runtime.GOMAXPROCS(0)
	if os.Getenv("GOMAXPROCS") == "" && own < runtime.NumCPU() {
		// Go has found a container's quota, which the ranks share.
		node.CPUs = min(node.CPUs, own)
	}
	return share(node, own, positive(os.Getenv("SLURM_CPUS_PER_TASK")))
}

func share(node Node, own, perTask int) int {
	threads := min(own, node.CPUs/node.Ranks)
	if perTask > 0 {
		threads = min(threads, perTask)
	}
	return max(threads, 1)
}

// UseThreads makes the Go runtime fit the wanted number of threads, or for 0
// this rank's share of the node. It returns that number.
func UseThreads(node Node, wanted int) int {
	if wanted == 0 {
		wanted = threadShare(node)
	}
	runtime.GOMAXPROCS(wanted)
	return wanted
}

// positive returns the number in text, or 0 if it holds no positive number.
func positive(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return max(n, 0)
}
