#include "binding.h"

#ifdef H5_HAVE_PARALLEL

#include <stdio.h>

// Started before MPI, the library hooks no clean-up into MPI_Finalize. That
// clean-up crashes on a file that could not be closed, as on a failing disk.
void library_start(void) {
	H5dont_atexit();
#if !(H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0)))
#define NO_LOCKING_PROPERTY
	setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
	H5open();
}

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *error, void *cause) {
	if (depth == 0 && error->desc != NULL) snprintf(cause, cause_length, "%s", error->desc);
	return 0;
}

static herr_t on_error(hid_t stack, void *cause) {
	if (*(char *)cause != 0) return 0;
	return H5Ewalk2(stack, H5E_WALK_UPWARD, keep_innermost, cause);
}

// errors_capture makes this thread's first error leave its cause in the buffer,
// in place of a printed stack. NULL only silences errors.
void errors_capture(char *cause) { H5Eset_auto2(H5E_DEFAULT, cause ? on_error : NULL, cause); }

// world_size is 0 if MPI has not been started.
int world_size(void) {
	int size = 0;
	MPI_Initialized(&size);
	if (size) MPI_Comm_size(MPI_COMM_WORLD, &size);
	return size;
}

static hid_t unless_failed(hid_t list, int failed) {
	if (!failed) return list;
	H5Pclose(list);
	return -1;
}

// Files are complete before they get their names, so locks would protect
// nothing, and many cluster file systems refuse them.
hid_t serial_access(void) {
	hid_t list = H5Pcreate(H5P_FILE_ACCESS);
#ifdef NO_LOCKING_PROPERTY
	return list;
#else
	return unless_failed(list, H5Pset_file_locking(list, 0, 1) < 0);
#endif
}

// The hints are keys and values in turn. Metadata are written piece by piece: to
// write them collectively, MPI-IO reads and rewrites the fields that lie between.
hid_t parallel_access(char **hints, int count) {
	MPI_Info info;
	MPI_Info_create(&info);
	for (int i = 0; i < count; i += 2) MPI_Info_set(info, hints[i], hints[i + 1]);
	hid_t list = H5Pcreate(H5P_FILE_ACCESS);
	int failed = H5Pset_fapl_mpio(list, MPI_COMM_WORLD, info) < 0 || H5Pset_all_coll_metadata_ops(list, 1) < 0;
	MPI_Info_free(&info);
	return unless_failed(list, failed);
}

// Without time stamps, the same data make the same bytes.
static hid_t timeless(hid_t class) {
	hid_t list = H5Pcreate(class);
	return unless_failed(list, H5Pset_obj_track_times(list, 0) < 0);
}

// Links and attributes stay in the group's header. The heap that would hold them
// is placed differently by the serial and MPI drivers, which would change the bytes.
static hid_t compact_group(hid_t class) {
	enum { most = 65535 };
	hid_t list = timeless(class);
	return unless_failed(list, H5Pset_attr_phase_change(list, most, 0) < 0 || H5Pset_link_phase_change(list, most, 0) < 0);
}

// The format of HDF5 1.8 checksums its metadata and has attributes of any size.
hid_t file_create(const char *path, hid_t access, hsize_t alignment) {
	if (H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18) < 0) return -1;
	if (alignment > 1 && H5Pset_alignment(access, alignment, alignment) < 0) return -1;
	hid_t list = compact_group(H5P_FILE_CREATE);
	hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, list, access);
	H5Pclose(list);
	return file;
}

hid_t file_open(const char *path, hid_t access) { return H5Fopen(path, H5F_ACC_RDONLY, access); }

hid_t collective_transfer(void) {
	hid_t list = H5Pcreate(H5P_DATASET_XFER);
	return unless_failed(list, H5Pset_dxpl_mpio(list, H5FD_MPIO_COLLECTIVE) < 0);
}

hid_t group_create(hid_t file, const char *name) {
	hid_t list = compact_group(H5P_GROUP_CREATE);
	hid_t group = H5Gcreate2(file, name, H5P_DEFAULT, list, H5P_DEFAULT);
	H5Pclose(list);
	return group;
}

// Early allocation is the only kind in parallel, so serial files use it too.
hid_t dataset_create(hid_t file, const char *name, hid_t type, hid_t space) {
	hid_t list = timeless(H5P_DATASET_CREATE), dataset = -1;
	if (H5Pset_alloc_time(list, H5D_ALLOC_TIME_EARLY) >= 0 && H5Pset_fill_time(list, H5D_FILL_TIME_NEVER) >= 0)
		dataset = H5Dcreate2(file, name, type, space, H5P_DEFAULT, list, H5P_DEFAULT);
	H5Pclose(list);
	return dataset;
}

#endif
