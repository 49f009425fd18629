from ..declaration import Analysis
from .expansion import EXPANSION
from .jolly_seber import JOLLY_SEBER

ANALYSES: tuple[Analysis, ...] = (JOLLY_SEBER, EXPANSION)
