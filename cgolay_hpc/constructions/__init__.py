"""What `construct` and `explain` do with the mathematics of `chains`: limits, checks and reports.

The package has the name of neither function, because importing it would then hide that one.
"""
