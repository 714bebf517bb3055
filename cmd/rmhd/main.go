// Command rmhd solves special-relativistic magnetohydrodynamics with
// entropy-stable finite differences.
package main

import (
	"os"
	"runtime"
)

// MPI and HDF5 must be called from the thread that the process began with.
func init() { runtime.LockOSThread() }

func main() { os.Exit(execute(os.Args[1:])) }
