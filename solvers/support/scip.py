"""The SCIP settings that our integer programs share."""

# Their relaxations are tight, so cuts and restarts cost more than they save. Python must be the
# one to hear Ctrl-C.
LEAN = """
misc/catchctrlc = FALSE
presolving/maxrounds = 0
presolving/maxrestarts = 0
separating/maxrounds = 0
separating/maxroundsroot = 0
"""
