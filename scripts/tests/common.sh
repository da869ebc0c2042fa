# What the tests of this folder share. `ftsp` is on the PATH, or a function of the test.
# shellcheck shell=sh

# Far more than any wait needs on a busy machine. It only bounds a failing test.
DEADLINE=300

passed=0
pass() { passed=$((passed + 1)); echo "ok: $*"; }
fail() { echo "FAILED: $*" >&2; exit 1; }
conclude() { echo "$passed passed, 0 failed"; }

# Usage: expect TEXT COMMAND... Waits until the command prints just that text.
expect() {
    wanted=$1 end=$(($(date +%s) + DEADLINE))
    shift
    until found=$("$@" 2>&1) && [ "$found" = "$wanted" ]; do
        [ "$(date +%s)" -lt "$end" ] || fail "$* gave '$found' and not '$wanted'"
        sleep 1
    done
}

# A query's rows, as CSV without the header.
sql() { ftsp sql --format csv "$1" | tail -n +2; }
