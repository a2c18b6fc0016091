"""A search on many ranks: sharing, handing out units, stopping. The only importer of mpi4py."""
