#!/usr/bin/env bash
# `altistream run` in shards, as Slurm job arrays. Give the same command again to resume. See docs/guide/cluster.md.
#   pipelines/slurm.sh INPUT... --work DIR --shards N --out DIR [options of run]
# It submits the jobs, prints the id of the last, and returns. Logs go to the work folder, under logs/.
# ALTISTREAM names the command, if it is not `altistream` on the PATH.
# SHARD_OPTIONS and SINGLE_OPTIONS hold options for sbatch: for the sharded steps, and for the others.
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
mkdir -p "$work/logs"

# An incomplete chain gives no result, so if Slurm refuses a job, cancel those already submitted.
submitted=()
trap '[ ${#submitted[@]} -eq 0 ] || scancel "${submitted[@]}"' EXIT

job=
for step in $(cut -d' ' -f1 <<< "$due" | uniq); do
  case $step in
    read | cross | grid | waters) read -ra options <<< "${SHARD_OPTIONS:-}" ;;
    *) read -ra options <<< "${SINGLE_OPTIONS:-}" ;;
  esac
  # --requeue restarts a job whose node is lost, and the loop retries a task that fails.
  # After a third failure, Slurm cancels the later steps.
  job=$(
    sbatch --parsable --job-name "altistream-$step" --array "$(sed -n "s/^$step //p" <<< "$due" | paste -sd,)" \
      ${job:+--dependency "afterok:$job"} --kill-on-invalid-dep yes --requeue \
      --chdir "$work" --output "logs/$step-%a.log" --open-mode append ${options[@]+"${options[@]}"} << JOB
#!/usr/bin/env bash
for try in 1 2 3; do
  $(printf '%q ' "$altistream" task --work "$work" --step "$step") --index "\$SLURM_ARRAY_TASK_ID" && exit
done
exit 1
JOB
  )
  job=${job%%;*}
  submitted+=("$job")
done
trap - EXIT
echo "$job"
