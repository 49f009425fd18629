from .study import Study

STUDIES: list[Study] = []
