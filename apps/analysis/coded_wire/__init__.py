"""One cohort, from the tagging shed to the fisheries and back to the river."""

from ..declaration import Analysis
from . import harvest, smolt, total_run

ANALYSES: tuple[Analysis, ...] = (smolt.ANALYSIS, harvest.ANALYSIS, total_run.ANALYSIS)
