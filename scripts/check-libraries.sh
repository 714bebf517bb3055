#!/usr/bin/env bash
# Checks that MPICC and HDF5_PREFIX give an MPI and a parallel HDF5 built on that same MPI.
# The Makefile sets CC, CGO_CPPFLAGS and CGO_LDFLAGS from them.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
read -ra compile <<<"$CC ${CGO_CPPFLAGS:-}"
read -ra link <<<"${CGO_LDFLAGS:-} -lhdf5"
hdf5="HDF5${HDF5_PREFIX:+ in $HDF5_PREFIX}"

fail() {
	[[ ! -s $scratch/log ]] || head -n 5 "$scratch/log"
	printf '%s\n' "$@"
	exit 1
} >&2

# builds SOURCE [FLAG...]: whether the C text builds into $scratch/probe.
builds() {
	printf '%b\n' "$1" >"$scratch/probe.c"
	"${compile[@]}" -o "$scratch/probe" "$scratch/probe.c" "${@:2}" 2>"$scratch/log"
}

command -v "${compile[0]}" >/dev/null ||
	fail "MPICC=$MPICC is not a command. Load an MPI module, or give the path of its mpicc."
builds '#include <mpi.h>' -E ||
	fail "MPICC=$MPICC does not find mpi.h. It must be MPI's compiler wrapper."
[[ -z ${HDF5_PREFIX:-} || -f $HDF5_PREFIX/include/hdf5.h ]] ||
	fail "There is no $HDF5_PREFIX/include/hdf5.h. HDF5_PREFIX must hold the include/ and lib/ of a parallel HDF5."
builds '#include <hdf5.h>' -E ||
	fail "$MPICC does not find hdf5.h. Load a parallel HDF5 module, and set HDF5_PREFIX to its folder."
grep -q H5Pset_fapl_mpio "$scratch/probe" ||
	fail "The $hdf5 is serial; rmhd needs a parallel one (built with --enable-parallel)." \
		"Its module is often called hdf5-parallel, hdf5-mpi or phdf5."
builds '#include <hdf5.h>\nint main(void) { MPI_Init(0, 0); return H5Pset_fapl_mpio(0, MPI_COMM_WORLD, MPI_INFO_NULL); }' "${link[@]}" ||
	fail "The $hdf5 does not link with $MPICC. Was it built with this MPI?"

# Two MPIs in one program link, and then crash at the first file.
mpis=$(ldd "$scratch/probe" 2>/dev/null | awk '$1 ~ /^libmpi(ch)?\.so/ {print $1}' | sort -u) || true
[[ $mpis != *$'\n'* ]] ||
	fail "The $hdf5 was built with another MPI than $MPICC's: the program would load ${mpis//$'\n'/ and }."
