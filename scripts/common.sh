# What the scripts share. Sourced, not run.
#
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash

project=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
    say "$@"
    exit 1
}

have() {
    command -v "$1" >/dev/null
}

# Prints the script's opening comment, which is its help.
usage() {
    sed -n '2,/^# SPDX/{/^# SPDX/d; s/^# \{0,1\}//p}' "$0"
}

# Runs a command as root, asking for a password only where somebody can type it.
# Without a way to become root it stops, and names the command.
as_root() {
    local line
    line=$(printf ' %q' "$@")
    if ((EUID == 0)); then
        "$@"
    elif have sudo && sudo -n true 2>/dev/null; then
        sudo -n "$@"
    elif [[ -t 0 ]] && have sudo && sudo -v; then
        sudo "$@"
    elif ! { [[ -t 0 ]] && say "root's password is needed" && su root -c "$line"; }; then
        die "this needs root. Ask an administrator to run this, then try again:"$'\n'"   $line"
    fi
}

# Prints NAME in the project if we may write there, else a folder in the user's cache.
build_folder() {
    local folder=$project/$1
    if [[ -w $folder ]] || [[ ! -e $folder && -w $project ]]; then
        echo "$folder"
    else
        echo "${XDG_CACHE_HOME:-$HOME/.cache}/sipsos/$(cksum <<<"$project" | cut -d' ' -f1)/$1"
    fi
}

# configure FOLDER [CMAKE ARGS]. A cache made before the project was moved is dropped.
configure() {
    local folder=$1
    shift
    if ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$project" "$folder/CMakeCache.txt"; then
        rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
    fi
    cmake -S "$project" -B "$folder" "$@"
}
