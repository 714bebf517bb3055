//go:build !nopkgconfig

package mpi

// Debian's hdf5-mpi names the MPI that its HDF5 was built with. Asking for MPI
// by a name of its own could link a second, different one.

// #cgo pkg-config: hdf5-mpi
import "C"
