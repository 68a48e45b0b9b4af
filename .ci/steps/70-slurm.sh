# A job array on a real one-node Slurm.
scripts/with-slurm scripts/test-slurm
