from . import objectives
from .runs import Approval, Estimate, Run, Status

__all__ = ["Approval", "Estimate", "Run", "Status", "objectives"]
