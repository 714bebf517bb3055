#!/usr/bin/env bash
# Usage: scripts/check-launcher.sh MPICC MPIRUN
# Checks that two processes which the launcher starts find each other.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$1" -o "$scratch/size" -x c - <<'C'
#include <mpi.h>
#include <stdio.h>
int main(void) {
	int size;
	MPI_Init(NULL, NULL);
	MPI_Comm_size(MPI_COMM_WORLD, &size);
	printf("size %d\n", size);
	return MPI_Finalize();
}
C
sizes=$(HYDRA_IFACE=lo UCX_TLS=self,sm timeout 120 "$2" -n 2 "$scratch/size")
if [[ $sizes != *"size 2"* ]]; then
	echo "$2 starts each process as rank 0 of 1, so no test on several ranks can pass."
	echo "Ubuntu 24.04's MPICH has this fault: its library expects PMIx, which its launcher does not speak."
	echo "Use another release of Ubuntu or Debian, or your own MPICH with"
	echo "  make test-ranks MPICC=... HDF5_PREFIX=... RMHD_MPIRUN=..."
	exit 1
fi >&2
