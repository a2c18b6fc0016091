"""Slurm: a job as an sbatch script, and the calls to its commands."""
