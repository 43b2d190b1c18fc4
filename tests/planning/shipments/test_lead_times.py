"""Lead times from shipment records, through the library and the command."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT, real_data

from invsim.core.errors import InputError
from invsim.library.lead_times import lead_times
from invsim.planning.shipments.lead_times import count_overtaken, read_lead_times

DATES = {"ordered": "ordered", "received": "received"}
OPTIONS = ("--ordered", "ordered", "--received", "received")


def test_the_ocean_lane():
    path = real_data("scms_delivery_history_slice.csv")
    dates = {"ordered": "PO Sent to Vendor Date", "received": "Delivered to Client Date"}
    lane = {
        "Vendor": "Aurobindo Pharma Limited",
        "Country": "South Africa",
        "Shipment Mode": "Ocean",
    }
    result = lead_times(path, **dates, id="ASN/DN #", where=lane)
    assert (result.overtaken, result.shipments) == (83, 140)
    reasons = lead_times(path, **dates).skipped_rows["reason"]
    assert (reasons == "received before it was ordered").sum() == 5


def test_overtaking_is_strict_in_both_dates():
    for ordered, received in np.random.default_rng(1).integers(0, 6, (50, 2, 12)):
        passed = (ordered[:, None] < ordered) & (received[:, None] > received)
        assert count_overtaken(ordered, received) == passed.any(axis=1).sum()


def test_waits_are_rounded_up_and_gain_the_review_period():
    start = pd.Timestamp("2024-01-01 17:00")
    frame = pd.DataFrame({"ordered": start, "received": start + pd.to_timedelta([0, 1, 7, 8], "D")})
    result = lead_times(frame, **DATES)
    assert (result.probabilities, result.mean_days) == ({1: 0.25, 2: 0.5, 3: 0.25}, 4)
    assert list(lead_times(frame, **DATES, period="day").probabilities) == [1, 2, 8, 9]


def test_skipped_rows_and_shared_ids(tmp_path, write):
    text = """
        po,ordered,received
        a,2024-01-01,2024-01-03
        a,2024-01-01,2024-01-11
        ,2024-01-02,2024-01-04
        ,2024-01-02,2024-01-05

        b,2024-01-05,2024-01-04
        c,soon,2024-01-04
        d,2024-01-05,
        e,2024-01-05,9999-12-31
    """
    result = lead_times(tmp_path / write(text, "in.csv"), **DATES, id="po")
    # They took 10, 2 and 3 days. Order d has been open for 6, so it counts with the slowest.
    assert (result.shipments, result.overtaken, result.mean_days) == (3, 1, 25 / 4)
    assert result.open_orders == 1
    assert dict(result.skipped_rows.to_numpy()) == {
        7: "received before it was ordered",
        8: "ordered is not a date: 'soon'",
        10: "received over ten years after it was ordered",
    }


def test_the_order_of_day_and_month_comes_from_each_whole_column():
    rows = [["sea", "01/02/2024", "02/03/2024"], ["air", "13/02/2024", "02/14/2024"]]
    frame = pd.DataFrame(rows, columns=["mode", "ordered", "received"])
    assert lead_times(frame, **DATES, where={"mode": "sea"}).mean_days == 2
    with pytest.raises(InputError, match=r"row 1, column 'ordered'.*\n.*--date-order"):
        lead_times(frame[:1], **DATES)
    assert lead_times(frame[:1], **DATES, date_order="day-first").mean_days == 30


def test_the_command_writes_a_config_that_finds_the_best_gain(cli):
    example = ROOT / "configs/examples/shipments.csv"
    done = cli("lead-times", example, *OPTIONS, "--id", "shipment", "--out", "out")
    assert done.code == 0
    assert "1 still open" in done.out
    assert "received before it was ordered." in done.err
    assert pd.read_csv("out/summary.csv").iloc[0][["shipments", "skipped"]].tolist() == [70, 1]
    shares = pd.read_csv("out/lead_times.csv", index_col="lead_time")["probability"]
    assert shares.sum() == pytest.approx(1, abs=1e-9)
    assert read_lead_times(Path("out")) == pytest.approx(shares.to_dict())
    assert cli("run", "out/crossover.yaml", "--out", "out").code == 0
    plain, best = pd.read_csv("out/crossover.csv").itertuples()
    assert best.gain < 1
    assert best.inventory_var < plain.inventory_var


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--where", "mode=see"], "no row has 'see'"),
        (["--where", "mode"], "COLUMN=VALUE"),
        (["--id", "po"], "no column 'po'"),
        (["--period", "day"], "limit is 1,000"),
        (["--ordered", "mode"], "mode is not a date"),
        (["--out", "."], "would be overwritten"),
    ],
)
def test_refusals(cli, write, options, message):
    path = write("mode,ordered,received\nsea,2020-01-01,2024-01-01\n", "summary.csv")
    done = cli("lead-times", path, *OPTIONS, *options)
    assert done.code == 2
    assert message in done.err


@pytest.mark.parametrize("rows", ["0;1", "1,5;1", "2;0,5\n2;0,5", "2;0,5", "2;", "2;-1\n3;2"])
def test_a_faulty_distribution_is_refused(tmp_path, write, rows):
    with pytest.raises(InputError):
        read_lead_times(tmp_path / write(f"lead_time;probability\n{rows}\n", "lead_times.csv"))
