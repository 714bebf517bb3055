#!/usr/bin/env bash
# Usage: scripts/setup.sh GROUP...
# Makes sure that this machine has what each group (the need_* functions) needs. What is
# missing is installed with apt, or named where that cannot be done.
set -euo pipefail

missing=()
packages=()

have() { command -v "$1" >/dev/null; }
python_has() { /usr/bin/python3 -c "import importlib.util as u; assert u.find_spec('$1')"; }

# need WHAT PACKAGES TEST...: asks for PACKAGES unless the command TEST succeeds.
need() {
	local what=$1 names
	read -ra names <<<"$2"
	shift 2
	"$@" >/dev/null 2>&1 && return
	missing+=("$what")
	packages+=("${names[@]}")
}

need_build() {
	if [[ -n ${MPICC:-} ]]; then
		"$(dirname "$0")/check-libraries.sh"
		return
	fi
	need "a C compiler" "gcc libc6-dev" "${CC:-gcc}" -E -include stdlib.h -x c /dev/null
	need "pkg-config" "pkg-config" have pkg-config
	need "MPI and parallel HDF5, with their headers" "libopenmpi-dev libhdf5-openmpi-dev" pkg-config --exists hdf5-mpi
}

need_launcher() {
	local launcher=${RMHD_MPIRUN:-mpirun} package=openmpi-bin
	# A launcher must belong to the MPI in use: Debian's is no help with another.
	[[ -z ${MPICC:-}${RMHD_MPIRUN:-} ]] || package=
	need "the MPI launcher $launcher" "$package" have "${launcher%% *}"
}

need_slurm() {
	local PATH=$PATH:/usr/sbin
	need "Slurm's controller" "slurmctld" have slurmctld
	need "Slurm's node daemon" "slurmd" have slurmd
	need "Slurm's commands" "slurm-client" have sbatch
	need "MUNGE" "munge" have munged
}

need_readers() {
	need "h5py" "python3-h5py" python_has h5py
	need "astropy" "python3-astropy" python_has astropy
	need "yt" "python3-yt" python_has yt
	need "ParaView's Python modules" "python3-paraview" python_has paraview
	need "Poppler" "poppler-utils" have pdftoppm
}

need_mpich() {
	need "MPICH" "mpich libmpich-dev" have mpicc.mpich
	need "parallel HDF5 for MPICH" "libhdf5-mpich-dev" pkg-config --exists hdf5-mpich
}

need_qemu() { need "qemu-aarch64" "qemu-user" have qemu-aarch64; }

need_hosts() {
	local PATH=$PATH:/usr/sbin
	need "ip" "iproute2" have ip
	need "nsenter" "util-linux" have nsenter
	need "vde_switch" "vde-switch" have vde_switch
	need "wirefilter" "vde-wirefilter" have wirefilter
}

need_dist() {
	need "git" "git" have git
	need "dpkg-shlibdeps" "dpkg-dev" have dpkg-shlibdeps
}

find_missing() {
	missing=() packages=()
	for group in "$@"; do "need_$group"; done
}

give_up() {
	echo "$1 Please install or load:"
	printf '  - %s\n' "${missing[@]}"
	((${#packages[@]} == 0)) || echo "On Debian or Ubuntu: apt-get install ${packages[*]}"
	echo "On a cluster: load the modules for MPI and parallel HDF5, then"
	echo "  make build MPICC=mpicc HDF5_PREFIX=/path/to/parallel/hdf5"
	exit 1
} >&2

as_root() {
	if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# apt_get shows apt's hundreds of lines only when it fails, and then their end.
apt_get() {
	local log
	log=$(as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600 "$@" 2>&1) && return
	tail -n 20 <<<"$log" >&2
	return 1
}

# Debian starts a daemon on installing it, and at each boot. The tests start their own.
retire_new_daemons() {
	for name in "${packages[@]}"; do
		case $name in slurmctld | slurmd | munge)
			as_root invoke-rc.d --quiet "$name" stop
			as_root update-rc.d "$name" disable
			;;
		esac
	done
}

if ! have go; then
	echo "Go is not on the PATH. Please install or load Go 1.26 or later: https://go.dev/doc/install" >&2
	exit 1
fi

find_missing "$@"
((${#missing[@]} > 0)) || exit 0
((${#packages[@]} > 0)) || give_up "Something is missing that apt cannot supply."
have apt-get || give_up "This machine has no apt."
((EUID == 0)) || have sudo || give_up "Installing needs root, and there is no sudo."

echo "Missing:"
printf '  - %s\n' "${missing[@]}"
echo "Installing with apt$( ((EUID == 0)) || echo " and sudo"), which can take a few minutes: ${packages[*]}"
# One stale source fails the update, yet the others may well have what we need.
apt_get update || echo "apt-get update failed; trying the package lists as they are." >&2
apt_get install -y --no-install-recommends "${packages[@]}" || give_up "The installation failed."
retire_new_daemons

find_missing "$@"
((${#missing[@]} == 0)) || give_up "Something is still missing."
