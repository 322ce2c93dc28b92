#!/usr/bin/env bash
# `altistream run` in shards, with GNU parallel. Give the same command again to resume. See docs/guide/cluster.md.
#   pipelines/parallel.sh INPUT... --work DIR --shards N --out DIR [options of run]
# ALTISTREAM names the command, if it is not `altistream` on the PATH.
# PARALLEL holds options for GNU parallel, such as --jobs 8 or --sshlogin a,b.
set -euo pipefail
altistream=$(realpath -s "$(command -v "${ALTISTREAM:-altistream}")")
work=
for ((at = 1; at <= $#; at++)); do
  case ${!at} in
    --work) next=$((at + 1)) work=${!next:-} ;;
    --work=*) work=${!at#--work=} ;;
    -h | --help) exec "$altistream" plan --help ;;
  esac
done
due=$("$altistream" plan "$@")
work=$(realpath "$work")

for step in $(cut -d' ' -f1 <<< "$due" | uniq); do
  # The replacement string is {task} because a path might contain the default, {}.
  sed -n "s/^$step //p" <<< "$due" |
    parallel --retries 3 --halt soon,fail=1 --quote -I '{task}' "$altistream" task --work "$work" --step "$step" --index '{task}' ||
    { echo "$0: a task of the step $step failed 3 times; mend the cause, and give the same command to resume" >&2; exit 1; }
done
