"""Pairs to and from users' files, as docs/formats.md describes them.

    bytes --a reader for the file's form--> rows --choosing, layouts--> pairs

A reader keeps what the file says of each row: its line, its label, and how it is set off from the
row before. It skips no number without a note. `choosing` alone decides which rows make a pair.
"""
