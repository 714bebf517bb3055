package main

/*
#include <malloc.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MIB = 1 << 20, BAD_INPUT = 2 };

// What Go and MPI map as they start, beyond the program and its libraries.
enum { START_ADDRESSES = 1320 * MIB, START_DATA = 160 * MIB };

static rlim_t limit_of(int resource) {
	struct rlimit limit;
	return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

static void require(int resource, const char *name, rlim_t bytes) {
	rlim_t limit = limit_of(resource);
	if (limit == RLIM_INFINITY || limit >= bytes)
		return;
	fprintf(stderr, "rmhd: starting needs %lu MiB of memory, but %s allows %lu MiB: raise that limit\n",
		(unsigned long)(bytes / MIB + 1), name, (unsigned long)(limit / MIB));
	_exit(BAD_INPUT);
}

// This runs before Go's runtime, which under a tight limit dies with a stack trace.
__attribute__((constructor)) static void respect_ulimits(void) {
	unsigned long pages = 0, data_pages = 0, page = sysconf(_SC_PAGESIZE);
	FILE *statm = fopen("/proc/self/statm", "r");
	if (statm) {
		if (fscanf(statm, "%lu %*u %*u %*u %*u %lu", &pages, &data_pages) != 2)
			pages = data_pages = 0;
		fclose(statm);
	}
	require(RLIMIT_AS, "ulimit -v", pages * page + START_ADDRESSES);
	require(RLIMIT_DATA, "ulimit -d", data_pages * page + START_DATA);
#ifdef M_ARENA_MAX
	// glibc reserves 64 MiB of addresses for each thread, which would take the grid's room.
	if (limit_of(RLIMIT_AS) != RLIM_INFINITY)
		mallopt(M_ARENA_MAX, 1);
#endif
}
*/
import "C"
