# shellcheck shell=bash
# Sourced by each check, which then works in a temporary folder outside the checkout.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C
root=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "$*" >&2
    exit 1
}

# usage: expect WHAT EXPECTED ACTUAL
expect() {
    diff -u --label expected --label actual <(echo "$2") <(echo "$3") >&2 || fail "Wrong: $1"
}

quietly() {
    "$@" >"$work/log" 2>&1 || fail "$(tail -n 60 "$work/log")"$'\n'"Failed: $*"
}

# Installs build/ and then moves it, so that nothing can rely on the prefix.
install_at() {
    quietly cmake --install "$root/build" --prefix "$work/first"
    mv "$work/first" "$1"
}
