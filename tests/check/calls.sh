#!/bin/sh
# calls.sh SLIDEGC PLUGIN_FOLDER: each wrong call and each unusable plug-in gets its own error.
# shellcheck source=tests/check/common.sh
. "$(dirname "$0")/common.sh"
PATH="$(dirname "$1"):$PATH"
plugins=$2

refuses() {
    message=$1
    shift
    expect_status 2 slidegc check "$@"
    expect_output "$message"
}

echo 'not a library' >text.so
refuses 'absent.so: No such file' --policy x --plugin absent.so
refuses 'cannot load the plug-in text.so' --policy x --plugin text.so
refuses 'no_policy.so is not a SlideGC plug-in' --policy x --plugin "$plugins/no_policy.so"
refuses 'built for SDK version 1000' --policy x --plugin "$plugins/other_version.so"
refuses 'newer SDK version' --policy x --plugin "$plugins/larger_descriptor.so"
refuses "missing the hook 'allocate'" --policy x --plugin "$plugins/no_allocate.so"
refuses "missing the hook 'collect'" --policy x --plugin "$plugins/no_collect.so"
refuses "name 'nogc' is already taken" --policy nogc --plugin "$plugins/taken_name.so"

refuses 'needs --policy'
refuses "did you mean 'nogc'" --policy nogcc
refuses "'cycles'" --policy nogc --case cicles
refuses "unknown option 'colour'" --policy nogc --set colour=red
refuses 'each case sizes its own heap' --policy nogc --set verify=1,heap=1G
refuses 'can be checked with' --policy nogc --barrier odd
refuses '--seed' --policy nogc --seed many

expect_status 0 slidegc check --list --case 'stress-*'
expect_output '^stress-tokens +last references'

# Capabilities choose the cases, and the environment cannot swap the policy.
expect_status 0 env SLIDEGC_OPTIONS=policy=absent slidegc check --policy nogc --case cycles \
    --case identity
expect_output '^cycles .*skipped' '^identity .* ok' 'nogc: 1 passed, 0 failed, 1 skipped'
expect_status 0 slidegc check --policy mark-sweep --case garbage --no-fork
expect_output '^garbage +tag +ok' '^garbage +none +ok'

# An option can take a capability away, from the cases and from the heap that stress-mixed asks.
for policy in deferred-rc rc-hybrid; do
    expect_status 0 slidegc check --policy $policy --set cycles=0 --barrier tag --case cycles \
        --case stress-unverified
    expect_output '^cycles .*skipped: the policy does not reclaim cycles' '1 passed, 0 failed'
done
