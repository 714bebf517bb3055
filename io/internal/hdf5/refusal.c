// When a rank's write fails, HDF5 takes that rank past collective calls
// at which the others wait for ever. So the failure is kept from HDF5, through MPI's
// profiling interface, and reported once the ranks have left the library.
#include "binding.h"

#ifdef H5_HAVE_PARALLEL

static _Thread_local int holding, refusal = MPI_SUCCESS;

// note_outcome records a write that failed or fell short, and makes it look whole.
static int note_outcome(int code, int count, MPI_Datatype type, MPI_Status *status) {
	if (!holding || status == MPI_STATUS_IGNORE) return code;
	MPI_Count size, written = 0;
	MPI_Type_size_x(type, &size);
	if (code == MPI_SUCCESS) MPI_Get_elements_x(status, MPI_BYTE, &written);
	if (code != MPI_SUCCESS || written < count * size) {
		refusal = code == MPI_SUCCESS ? MPI_ERR_IO : code;
		MPI_Status_set_elements_x(status, MPI_BYTE, count * size);
	}
	return MPI_SUCCESS;
}

int MPI_File_write_at(MPI_File file, MPI_Offset at, const void *data, int count, MPI_Datatype type, MPI_Status *status) {
	return note_outcome(PMPI_File_write_at(file, at, data, count, type, status), count, type, status);
}

int MPI_File_write_at_all(MPI_File file, MPI_Offset at, const void *data, int count, MPI_Datatype type, MPI_Status *status) {
	return note_outcome(PMPI_File_write_at_all(file, at, data, count, type, status), count, type, status);
}

// hold_refusals begins a series of library calls. Outside one, a program that
// imports this package and uses MPI-IO itself gets its errors as usual.
void hold_refusals(void) { holding = 1; }

// take_refusal ends the series, and returns whether a write has failed in it, and why.
int take_refusal(char cause[MPI_MAX_ERROR_STRING]) {
	int length, code = refusal;
	holding = 0;
	refusal = MPI_SUCCESS;
	if (code != MPI_SUCCESS) MPI_Error_string(code, cause, &length);
	return code != MPI_SUCCESS;
}

#endif
