"""Chains: one construction that gives every known pair from eleven. See docs/constructions.md.

This is mathematics alone, and reads no file, not even the census. So a search can be held against
it, and the two agree only if both are right.
"""
