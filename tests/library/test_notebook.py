"""Results as a notebook shows them."""

from xml.etree import ElementTree

import pandas as pd

import invsim


def rows(result):
    table = ElementTree.fromstring(result._repr_html_()).find("table")
    return [[cell.text for cell in row] for row in table.iter("tr")]


def test_a_result_is_a_table():
    assert ["availability", "0.5"] in rows(invsim.lost_sales(mean=100, sd=30, safety_factor=0))


def test_a_plan_is_a_table_in_which_names_stay_text():
    history = pd.DataFrame({"item": "<b>bolt</b>", "period": range(1, 41), "demand": 10})
    header, first = rows(invsim.plan(history, lead_time=2, service_level=0.9))
    assert (header[:2], first[:2]) == (["item", "order_up_to"], ["<b>bolt</b>", "20"])


def test_lead_times_are_a_table():
    dates = pd.DataFrame({"sent": ["2020-01-01"] * 2, "came": ["2020-01-08", "2020-01-15"]})
    found = invsim.lead_times(dates, ordered="sent", received="came")
    assert rows(found) == [["lead_time", "probability"], ["2", "0.5"], ["3", "0.5"]]
