"""The audit: a second reading of the rules, in plain Python, that shares nothing with the Board."""

from cwenv.audit.breach import Breach
from cwenv.audit.log import assumed_start, audit, audit_board

__all__ = ["Breach", "assumed_start", "audit", "audit_board"]
