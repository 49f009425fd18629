from ..declaration import Analysis

ANALYSES: tuple[Analysis, ...] = ()
