#!/usr/bin/env bash
# Fails if `go generate ./...` changes, adds or removes a file. It compares checksums
# rather than ask git, so it works with uncommitted edits and in a source archive.
set -euo pipefail

checksums() {
	find . \( -path ./.git -o -path ./bin -o -path ./dist -o -path ./out \) -prune -o -type f -exec sha256sum {} + | sort
}

before=$(checksums)
go generate ./...
after=$(checksums)
if [[ $before != "$after" ]]; then
	echo "These generated files were out of date, and are now rewritten. Commit them:" >&2
	sort <<<"$before"$'\n'"$after" | uniq -u | sed 's/^[0-9a-f]*//' | sort -u >&2
	exit 1
fi
echo "Generated files are current."
