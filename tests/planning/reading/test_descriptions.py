"""The text that is carried from the files to the order sheet."""

import pandas as pd

import invsim
from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.reader import read_history

DAYS = list(pd.date_range("2024-01-01", periods=8).strftime("%Y-%m-%d"))


def test_text_is_carried_if_it_belongs_to_the_item_whatever_its_heading():
    rows = [
        {"date": day, "sku": sku, "qty": 3, "nimike": f"Tuote {sku}", "asiakas": f"C{t}{sku}"}
        for t, day in enumerate(DAYS)
        for sku in "ABCD"
    ]
    rows[-1]["nimike"], rows[0]["nimike"] = "Tuote D, uusi", ""
    stock = pd.DataFrame(
        {
            "sku": [*"CBBA"],
            "toimittaja": ["Oy C", "Oy B", "Oy B", ""],
            "hylly": ["x", "y", "z", "x"],
            "koodi": ["003", "002", "002", "001"],
            "hinta": [1.5, 2.5, 2.5, 3.5],
            "laskettu": ["2024-01-09"] * 4,
        }
    )
    history = read_history(pd.DataFrame(rows), ReadOptions(), items=stock)
    assert history.descriptions == {
        "nimike": ["Tuote A", "Tuote B", "Tuote C", "Tuote D; Tuote D, uusi"],
        "toimittaja": ["", "Oy B", "Oy C", ""],
        "koodi": ["001", "002", "003", ""],
    }


def test_text_under_one_of_our_headings_leaves_ours_alone():
    sales = pd.DataFrame(
        [["A", "by fax", "fragile", *[5] * 8]], columns=["sku", "order", "note", *DAYS]
    )
    levels = invsim.plan(sales, item="sku", lead_time=1, service_level=0.9).levels
    assert levels.columns[:4].tolist() == ["item", "order_text", "note_text", "order_up_to"]
    assert (levels["note_text"][0], levels["note"][0][:5]) == ("fragile", "Short")
