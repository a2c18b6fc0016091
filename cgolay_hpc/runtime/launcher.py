"""What `mpirun` or `srun` told this process. Needs neither MPI nor numpy, so it can come first."""

import os

# The innermost launcher first: `mpirun` in a Slurm job starts its own helpers with `srun`.
# SLURM_NTASKS is left out because a batch script has it without any launcher.
_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
_RANKS = (
    *("OMPI_COMM_WORLD_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK", "PMIX_RANK"),
    *("PALS_RANKID", "ALPS_APP_PE", "SLURM_PROCID"),
)
_THREADS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def _first_number(names: tuple[str, ...]) -> int | None:
    values = (os.environ.get(name, "") for name in names)
    return next((int(value) for value in values if value.isdecimal()), None)


def launched_size() -> int | None:
    """How many tasks were started together; None if a launcher is at work but does not say."""
    size = _first_number(_SIZES)
    if size is None and _first_number(_RANKS[:-1]) is None:
        return 1
    return size


def launched_rank() -> int:
    return 0 if launched_size() == 1 else _first_number(_RANKS) or 0


def limit_threads() -> None:
    """One BLAS thread a rank, unless the user chose a number. Call this before numpy loads."""
    if not any(os.environ.get(name) for name in ("OMP_NUM_THREADS", *_THREADS)):
        os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", *_THREADS), "1"))
