from .study import Study

STUDIES = [
    Study(
        "simulated-open-river",
        "Simulated open river",
        "coho",
        "Simulated fish, tagged and recaptured weekly. The true escapement is 4,000.",
        simulated=True,
        # Few refits, so that the demo loads quickly.
        runs=[(2009, "jolly-seber", {"draws": 200})],
    ),
]
