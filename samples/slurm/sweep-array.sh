#!/bin/bash
#SBATCH --job-name=ghclink
#SBATCH --output=shard-%a.log
#SBATCH --requeue
#
# One shard of a sweep for each task of a job array. The arguments are those of the sweep:
#
#   sbatch --wait --array=0-3 sweep-array.sh --codebook dft,ghc-real --snr 0:2:30
#   ghclink merge shard-*.csv --out ber.csv --plot ber.svg
#
# A task that is killed or requeued goes on from its finished points. To run some tasks again, give the first count:
#
#   SHARDS=4 sbatch --array=2 sweep-array.sh ...
#
# Set GHCLINK if the tool is not on the nodes' PATH.
set -eu
exec ${GHCLINK:-ghclink} sweep "$@" \
  --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --out "shard-$SLURM_ARRAY_TASK_ID.csv" --resume
