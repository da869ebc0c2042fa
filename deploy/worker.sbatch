#!/bin/bash
# Workers for an ftsp cluster, one for each task of the array: sbatch deploy/worker.sbatch
# Options given to sbatch override these.
#SBATCH --job-name=ftsp-worker
#SBATCH --array=1-10
#SBATCH --ntasks=1
# Whole cores: without the second line, Slurm may count each hardware thread as a CPU.
#SBATCH --cpus-per-task=8
#SBATCH --threads-per-core=1
# Without this, a site may give the worker a whole node's memory, or too little for a proof.
#SBATCH --mem-per-cpu=2G
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# A minute before the limit, the worker checkpoints its jobs and hands them back.
#SBATCH --signal=B:TERM@60
set -eu

# Sets NATS_URL. Keep it in a file that only you can read.
set -a
. "$HOME/.config/ftsp/environment"
set +a

# Not every Slurm confines a job to its cores, so the worker is told how many it has.
cores=$((SLURM_CPUS_PER_TASK / ${SLURM_THREADS_PER_CORE:-1}))
exec ftsp worker --threads "$cores" --exit-when-idle "${FTSP_IDLE_SECONDS:-300}"
