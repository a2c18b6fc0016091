"""Checking a finished search, or the census, without trusting either. See docs/census.md.

The package is not called `audit`, because importing it would then hide the function of that name.
"""
