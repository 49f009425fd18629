"""Three days of tagging whose release form is known."""

CODE = "049901"
THREE_DAYS = [
    {"date": "2009-04-20", "counter_start": 1000, "counter_end": 1212, "retags": 8}
    | {"wasted_tags": 4, "tagging_deaths": 2, "held": 100},
    {"date": "2009-04-21", "hold_with_tag": 98, "hold_without_tag": 1, "hold_deaths": 1}
    | {"counter_start": 1212, "counter_end": 1365, "retags": 3, "wasted_tags": 0}
    | {"tagging_deaths": 0, "held": 100},
    {"date": "2009-04-22", "hold_with_tag": 100, "hold_without_tag": 0, "hold_deaths": 0},
]
LOGS = [{"tag_code": CODE, **day} for day in THREE_DAYS]
STRATUM = {
    "fishery": "troll",
    "area": "NW",
    "start_date": "2009-07-01",
    "end_date": "2009-07-31",
    "harvest": 4000,
    "inspected": 1000,
    "adipose_clips": 50,
    "heads_received": 50,
    "tags_detected": 40,
    "tags_decoded": 40,
}
RECOVERY = {
    "tag_code": CODE,
    "fishery": "troll",
    "date": "2009-07-15",
    "district": "113",
    "sample_type": "random",
}
