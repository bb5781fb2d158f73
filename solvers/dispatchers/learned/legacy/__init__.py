"""What released weights files need. Their features are part of the format, and never change.

Those of version 1 read the observation of `Dispatch-v0`, and carry their own rough reading of the
rules. They are not loaded or compiled until such a file is used.
"""
