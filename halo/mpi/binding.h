// MPI's handles are pointers in one library and integers in another, and its
// constants are macros, so the calls that name them are made from C.
#pragma once

#include <mpi.h>

// A reduction's type, operation and request.
typedef struct {
	MPI_Datatype type;
	MPI_Op merge;
	MPI_Request request;
} reduction;

int world_init(int *rank, int *size);
void world_finalize(void);
void world_abort(int status);
void world_broadcast(void *data, int bytes, int root);
int node_union(void *mask, int bytes);

void reduction_init(reduction *r, int words);
void reduction_start(reduction *r, void *mine, void *all);
void reduction_free(reduction *r);

void receive_init(double *data, int count, int peer, int tag, MPI_Request *request);
void send_init(double *data, int count, int peer, int tag, MPI_Request *request);
void requests_start(MPI_Request *requests, int count);
int requests_test(MPI_Request *requests, int count);
void requests_wait(MPI_Request *requests, int count, int yield);
