// Calls whose arguments are macros, or that differ between HDF5's releases.
// Each returns a negative number on failure.
#pragma once

#include <hdf5.h>
#include <stdlib.h>

#ifndef H5_HAVE_PARALLEL
#error "this HDF5 is serial, and rmhd needs a parallel one: install libhdf5-openmpi-dev, load a parallel HDF5 module, or set HDF5_PREFIX to an HDF5 built with --enable-parallel"
#endif
#if !H5_VERSION_GE(1, 10, 2)
#error "rmhd needs HDF5 1.10.2 or later"
#endif

enum { cause_length = 512 };

void library_start(void);
void errors_capture(char *cause);
void hold_refusals(void);
int take_refusal(char cause[MPI_MAX_ERROR_STRING]);
int world_size(void);

hid_t serial_access(void);
hid_t parallel_access(char **hints, int count);
hid_t file_create(const char *path, hid_t access, hsize_t alignment);
hid_t file_open(const char *path, hid_t access);
hid_t collective_transfer(void);

hid_t group_create(hid_t file, const char *name);
hid_t dataset_create(hid_t file, const char *name, hid_t type, hid_t space);
