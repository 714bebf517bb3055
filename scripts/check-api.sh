#!/usr/bin/env bash
# Usage: scripts/check-api.sh APIDIFF COMMIT
# Fails if a Go program written against the commit might not compile against this tree.
set -euo pipefail
apidiff=$1 release=$2

if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
	echo "The release $release is not in this clone's history. In a shallow clone: git fetch --unshallow" >&2
	exit 1
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/release"
git archive "$release" | tar -x -C "$scratch/release"
(cd "$scratch/release" && "$apidiff" -m -w "$scratch/api" rmhd)

# apidiff leaves out internal packages, and its status is 0 whatever it finds.
if ! changes=$("$apidiff" -m -incompatible "$scratch/api" rmhd 2>"$scratch/log"); then
	cat "$scratch/log" >&2
	exit 1
fi
if [[ -n $changes ]]; then
	printf 'Incompatible with the release %s:\n%s\n' "$release" "$changes" >&2
	exit 1
fi
echo "The exported names are compatible with the release $release."
