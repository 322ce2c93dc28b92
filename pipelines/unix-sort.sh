#!/usr/bin/env bash
# The stages of `altistream run` as a shell chain through Unix sort. It gives the same grids.
#   pipelines/unix-sort.sh W/E/S/N SPACING OUT [INPUT...]
# ALTISTREAM names the command, if it is not `altistream` on the PATH.
set -euo pipefail
[ $# -ge 3 ] || { echo "usage: $0 W/E/S/N SPACING OUT [INPUT...]" >&2; exit 2; }
region=$1 spacing=$2 out=$3
shift 3
altistream=${ALTISTREAM:-altistream}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$altistream" read --region "$region" "$@" | "$altistream" edit | "$altistream" water |
  "$altistream" fit > "$work/passes.pb"
"$altistream" cross --partners 512 "$work/passes.pb" | "$altistream" adjust > "$work/solution.pb"
"$altistream" apply --solution "$work/solution.pb" "$work/passes.pb" > "$work/adjusted.pb"
"$altistream" covariance fit "$work/adjusted.pb" > "$work/covariance.csv"
"$altistream" caps --region "$region" --spacing "$spacing" --covariance "$work/covariance.csv" "$work/adjusted.pb" |
  LC_ALL=C sort |
  "$altistream" collocate --covariance "$work/covariance.csv" --solution "$work/solution.pb" --out "$out"
cp "$work/solution.pb" "$work/covariance.csv" "$out"
