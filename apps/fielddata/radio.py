"""Which fish a radio detection belongs to. A recovered transmitter may go into another."""

from collections import defaultdict
from collections.abc import Iterable

from .models import RadioDetection, RadioTag


def carriers(tags: Iterable[RadioTag]) -> dict[str, list[RadioTag]]:
    """The fish that carried each transmitter, the latest first."""
    found = defaultdict(list)
    for tag in sorted(tags, key=lambda tag: (tag.date, tag.sequence), reverse=True):
        if tag.transmitter:
            found[tag.transmitter].append(tag)
    return dict(found)


def carrier(by_transmitter: dict[str, list[RadioTag]], heard: RadioDetection) -> RadioTag | None:
    for tag in by_transmitter.get(heard.transmitter, []):
        if tag.date <= heard.date <= (tag.recovered_date or heard.date):
            return tag
    return None
