// Return codes go unchecked because MPI's default handler ends the job on an error.
#include "binding.h"

#include <sched.h>

#include "_cgo_export.h"
#include "signals.h"

// world_init returns whether the library allows threads beside the calling one.
int world_init(int *rank, int *size) {
	int provided;
	signal_actions before;
	signals_save(&before);
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
	signals_reclaim(&before);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	return provided >= MPI_THREAD_FUNNELED;
}

// A library that ends may reset the signals that it once took.
void world_finalize(void) {
	signal_actions before;
	signals_save(&before);
	MPI_Finalize();
	signals_reclaim(&before);
}

void world_abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

void world_broadcast(void *data, int bytes, int root) { MPI_Bcast(data, bytes, MPI_BYTE, root, MPI_COMM_WORLD); }

// node_union ORs the mask over the ranks of this node, and returns their number.
int node_union(void *mask, int bytes) {
	MPI_Comm node;
	int ranks;
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
	MPI_Comm_size(node, &ranks);
	MPI_Allreduce(MPI_IN_PLACE, mask, bytes, MPI_BYTE, MPI_BOR, node);
	MPI_Comm_free(&node);
	return ranks;
}

static void merge(void *from, void *into, int *count, MPI_Datatype *type) {
	(void)type;
	rmhdMergeTotals(from, into, *count);
}

void reduction_init(reduction *r, int words) {
	MPI_Type_contiguous(words, MPI_INT64_T, &r->type);
	MPI_Type_commit(&r->type);
	MPI_Op_create(merge, 1, &r->merge);
	r->request = MPI_REQUEST_NULL;
}

void reduction_start(reduction *r, void *mine, void *all) {
	MPI_Iallreduce(mine, all, 1, r->type, r->merge, MPI_COMM_WORLD, &r->request);
}

void reduction_free(reduction *r) {
	MPI_Op_free(&r->merge);
	MPI_Type_free(&r->type);
}

void receive_init(double *data, int count, int peer, int tag, MPI_Request *request) {
	MPI_Recv_init(data, count, MPI_DOUBLE, peer, tag, MPI_COMM_WORLD, request);
}

void send_init(double *data, int count, int peer, int tag, MPI_Request *request) {
	MPI_Send_init(data, count, MPI_DOUBLE, peer, tag, MPI_COMM_WORLD, request);
}

// MPI_Startall may reorder, and the pieces of a long message match by their order.
void requests_start(MPI_Request *requests, int count) {
	for (int i = 0; i < count; i++) MPI_Start(&requests[i]);
}

// requests_test returns whether all are complete. Waiting for them is then free.
int requests_test(MPI_Request *requests, int count) {
	int done = 1;
	for (int i = 0; i < count && done; i++) MPI_Test(&requests[i], &done, MPI_STATUS_IGNORE);
	return done;
}

// With yield set, the core goes to other ranks while this one waits.
void requests_wait(MPI_Request *requests, int count, int yield) {
	while (yield && !requests_test(requests, count)) sched_yield();
	for (int i = 0; i < count; i++) MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
}
