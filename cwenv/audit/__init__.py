"""The audit: a second reading of the rules, in plain Python, that shares nothing with the Board."""

from cwenv.audit.breach import Breach
from cwenv.audit.law.verdict import audit_law
from cwenv.audit.log import audit, audit_board
from cwenv.audit.rule_set import assumed_start

__all__ = ["Breach", "assumed_start", "audit", "audit_board", "audit_law"]
