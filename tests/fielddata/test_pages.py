"""What the entry pages and the grid's requests give."""

from uuid import uuid4

from apps.fielddata.models import WeirFish
from tests.helpers import add_rows, change_row


def test_a_new_row_sent_again_stays_deleted(client, year, biologist):
    client.force_login(biologist)
    edit = {"id": uuid4(), "row": uuid4(), "form": "weir", "was": None, "deleted": False}
    delivery = {"user": biologist.key, "edits": [edit | {"values": {"date": "2009-08-21"}}]}
    address = f"{year.get_absolute_url()}sync/"
    client.post(address, delivery, content_type="application/json")
    change_row(year, "weir", WeirFish.objects.get(), deleted=True)
    (result,) = client.post(address, delivery, "application/json").json()["results"].values()
    assert (result["faults"], WeirFish.objects.get().deleted) == ([], True)


def test_rows_are_named_as_the_grid_shows_them(client, year, viewer):
    add_rows(year, "weir", {"date": "2009-08-14", "fish_no": 31, "tag": "7"})
    sheet = {"date": "2009-08-21", "page": 2}
    _, twice = add_rows(year, "weir", sheet | {"length_mm": 600}, sheet | {"tag": "7"})
    client.force_login(viewer)
    for address in (year.url("findings"), year.url("row", "weir", twice.id)):
        text = client.get(address).text
        assert "Weir sampling, 2009-08-21, page 2, row 2" in text
        assert "already applied on 2009-08-14 (weir, fish 31)" in text
