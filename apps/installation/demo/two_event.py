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
    *(
        Study(
            f"simulated-{slug}",
            f"Simulated coho: {name}",
            "coho",
            f"Simulated fish, not field data. The true abundance is {truth:,}.",
            simulated=True,
            runs=[(2009, "two-event", {}), (2009, "composition", {})],
        )
        for slug, name, truth in (
            ("even", "even catchability", 2978),
            ("size-selective", "size-selective gear", 3975),
            ("late-flood", "late flood", 3972),
        )
    ),
]
