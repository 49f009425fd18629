from . import objectives
from .runs import Approval, Comment, Estimate, Run, Status

__all__ = ["Approval", "Comment", "Estimate", "Run", "Status", "objectives"]
