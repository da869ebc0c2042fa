#!/bin/bash
# Workers for an ftsp cluster, one for each task of the array: sbatch deploy/worker.sbatch
#SBATCH --job-name=ftsp-worker
#SBATCH --array=1-10
#SBATCH --cpus-per-task=8
#SBATCH --time=24:00:00
#SBATCH --requeue
# A minute before the limit, the worker checkpoints its jobs and hands them back.
#SBATCH --signal=B:TERM@60
set -eu

# Sets NATS_URL. Keep it in a file that only you can read.
set -a
. "$HOME/.config/ftsp/environment"
set +a

exec ftsp worker --threads "$SLURM_CPUS_PER_TASK"
