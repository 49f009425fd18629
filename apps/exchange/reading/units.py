"""Units in headers and beside numbers. A column's own unit ends its name."""

_MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
_GRAMS = {"g": 1, "kg": 1000, "oz": 28.349523125, "lb": 453.59237}
_DEGREES = ("c", "f")
_SPELLINGS = {
    "mm": "millimeters millimetres",
    "cm": "centimeters centimetres",
    "m": "meters metres",
    "in": 'inch inches "',
    "ft": "feet foot '",
    "g": "grams gm gr",
    "kg": "kilograms kgs",
    "oz": "ounces",
    "lb": "lbs pounds",
    "c": "celsius degc oc",
    "f": "fahrenheit degf",
}
_NAMED = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}


def named(text: str) -> str:
    """The unit that `text` spells, or blank."""
    return _NAMED.get("".join(c for c in text.lower() if c not in " .°()[]"), "")


def of_column(column: str) -> str:
    unit = column.rpartition("_")[2]
    return unit if unit in _SPELLINGS else ""


def for_column(column: str) -> tuple[str, ...]:
    """The units that can be converted to the column's."""
    families = (_MILLIMETRES, _GRAMS, _DEGREES)
    return next((tuple(family) for family in families if of_column(column) in family), ())


def convert(value: float, unit: str, column: str) -> float:
    own = of_column(column)
    if unit == own:
        return value
    if own == "c":
        return round((value - 32) / 1.8, 2)
    sizes = _MILLIMETRES | _GRAMS
    return round(value * sizes[unit] / sizes[own], 3)
