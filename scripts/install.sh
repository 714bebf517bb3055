#!/usr/bin/env bash
# Usage: scripts/install.sh [--remove] PREFIX
# Installs bin/rmhd and its shell completion under PREFIX, or removes them.
set -euo pipefail
umask 022

prefix=${!#}
program=$prefix/bin/rmhd
declare -A completion=(
	[bash]=$prefix/share/bash-completion/completions/rmhd
	[zsh]=$prefix/share/zsh/${ZSH_FOLDER:-site-functions}/_rmhd
	[fish]=$prefix/share/fish/vendor_completions.d/rmhd.fish
)

if [[ $1 == --remove ]]; then
	rm -fv "$program" "${completion[@]}"
	exit
fi

install -D bin/rmhd "$program"
for shell in "${!completion[@]}"; do
	mkdir -p "$(dirname "${completion[$shell]}")"
	bin/rmhd completion "$shell" >"${completion[$shell]}"
done
echo "Installed $program, with completion for bash, zsh and fish."
[[ -n ${DESTDIR:-} || :$PATH: == *":$prefix/bin:"* ]] || echo "Add $prefix/bin to your PATH."
