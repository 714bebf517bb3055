//go:build !nopkgconfig

package hdf5

// Debian's plain "hdf5" can be the serial library; "hdf5-mpi" cannot.

// #cgo pkg-config: hdf5-mpi
import "C"
