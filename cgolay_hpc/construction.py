"""The former place of `construct`."""

from cgolay_hpc.constructions.building import construct

__all__ = ["construct"]
