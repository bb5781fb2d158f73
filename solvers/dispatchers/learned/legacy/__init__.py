"""The dispatcher of version 1 weights files.

Its features are part of that format, so they must never change. They read the observation of
`Dispatch-v0`, and carry their own rough reading of the rules. Nothing here is loaded or compiled
until such a file is used.
"""
