#!/usr/bin/env bash
# Packs bin/rmhd as a .deb, and HEAD as a source archive, into dist/.
set -euo pipefail
umask 022

version=$(sed -n 's/^const Number = "\(.*\)"$/\1/p' internal/platform/version/version.go)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$scratch/root

# The packages of the libraries that the program loads, and the launcher of its MPI.
# Open MPI needs its launcher's daemon even for a single rank.
depends() {
	local libraries launcher=mpich
	mkdir "$scratch/debian"
	touch "$scratch/debian/control" # dpkg-shlibdeps wants one, but nothing in it
	libraries=$(env -C "$scratch" dpkg-shlibdeps -O --warnings=0 "$root/usr/bin/rmhd") || return
	[[ $libraries != *openmpi* ]] || launcher=openmpi-bin
	echo "${libraries#shlibs:Depends=}, $launcher"
}

pack_deb() {
	local arch needs
	arch=$(dpkg --print-architecture)
	DESTDIR=$root ZSH_FOLDER=vendor-completions scripts/install.sh "$root/usr" >/dev/null
	mkdir -p "$root/usr/share/doc/rmhd" "$root/DEBIAN"
	cp -r --no-preserve=mode README.md docs "$root/usr/share/doc/rmhd"
	needs=$(depends)
	cat >"$root/DEBIAN/control" <<-END
		Package: rmhd
		Version: $version
		Architecture: $arch
		Maintainer: ${DEBFULLNAME:-The rmhd maintainers}${DEBEMAIL:+ <$DEBEMAIL>}
		Installed-Size: $(du -sk "$root/usr" | cut -f1)
		Depends: $needs
		Section: science
		Priority: optional
		Description: special-relativistic magnetohydrodynamics on MPI ranks
		 Solves the relativistic MHD equations in one to three dimensions with
		 high-order entropy-stable finite differences, and writes parallel HDF5.
	END
	dpkg-deb --root-owner-group -Zgzip --build "$root" "dist/rmhd_${version}_$arch.deb" >/dev/null
	echo "Wrote dist/rmhd_${version}_$arch.deb"
}

pack_source() {
	if [[ ! -e .git ]]; then
		echo "No source archive: this is not a git checkout."
		return
	fi
	git diff --quiet HEAD || echo "Warning: the source archive holds HEAD, without your uncommitted changes." >&2
	git archive --prefix="rmhd-$version/" -o "dist/rmhd-$version.tar.gz" HEAD
	echo "Wrote dist/rmhd-$version.tar.gz"
}

mkdir -p dist
pack_deb
pack_source
