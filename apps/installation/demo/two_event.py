from .study import Study

STUDIES = [
    Study(
        "east-alsek",
        "East Alsek sockeye",
        "sockeye",
        "Data: Smith, Reed, Tracy and Clark 2006, Alaska Department of Fish and Game, "
        "Fishery Data Series 06-71.",
        runs=[(2005, "two-event", {})],
    ),
    Study(
        "situk",
        "Situk coho",
        "coho",
        "Data: Eggers and Tracy 2007, Alaska Department of Fish and Game, Fishery Data Series "
        "07-70. One row was added to 2005 for 115 fish that its daily table lacks.",
        runs=[(2005, "two-event", {}), (2006, "two-event", {})],
    ),
]
