#!/bin/bash
#SBATCH --job-name=twoscale
#SBATCH --ntasks=30
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:30:00
#SBATCH --requeue

# Submit from the root of a clone in which "npm run build:mpi" has run, with this MPI loaded.
# --resume makes a requeued job go on from its last checkpoint.
module load openmpi nodejs
srun --mpi=pmix node bin/twoscale.js run examples/fe2-thesis/job.yaml --out results/thesis --resume
