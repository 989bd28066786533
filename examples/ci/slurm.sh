#!/bin/sh
# Runs a suite as a Slurm job array, waits for it, and merges the results.
#
#   slurm.sh SHARDS DIRECTORY [flags of rvsim test] PATH...
#   slurm.sh 16 nightly --timeout 10m suite.yaml
#
# DIRECTORY receives each shard's results and log, junit.xml and report.html.
# The nodes must see it, the suite and rvsim. The status is 0 if every test ran
# and passed. Add your site's partition and account to the lines below.
#
#SBATCH --job-name=rvsim
#SBATCH --cpus-per-task=2
#SBATCH --time=2:00:00
#SBATCH --requeue
set -eu

if [ $# -lt 3 ]; then
	echo "usage: $0 SHARDS DIRECTORY [flags of rvsim test] PATH..." >&2
	exit 1
fi
shards=$1 out=$2
shift 2

if [ "$shards" = task ]; then
	# rvsim takes its shard from the array. A requeued task goes on where it stopped.
	exec rvsim test --jobs "${SLURM_CPUS_PER_TASK:-1}" --resume \
		--results "$out/shard-$SLURM_ARRAY_TASK_ID.jsonl" "$@"
fi

mkdir -p "$out"
# An earlier run's file must not stand in for a task that never starts.
rm -f "$out"/shard-*.jsonl "$out"/shard-*.log
# If a task fails, go on, so that the report can explain the failure.
sbatch --wait --array="1-$shards" --output="$out/shard-%a.log" "$0" task "$out" "$@" || true
exec rvsim report --junit "$out/junit.xml" --html "$out/report.html" "$out"/shard-*.jsonl
