import pandas as pd
import pytest

import invsim

SALES = pd.DataFrame({"item": ["A"], **{f"2024-{month:02}": [month] for month in range(1, 13)}})
SHIPMENTS = pd.DataFrame({"ordered": ["2024-01-13"] * 3, "received": ["2024-01-27"] * 3})
PLAN = {"lead_time": 1, "service_level": 0.9}
DATES = {"ordered": "ordered", "received": "received"}
CALLS = {
    "run": ("out", lambda: invsim.run("inar/table1", out=3)),
    "draw": ("out", lambda: invsim.draw("inar/table1", out=3)),
    "check": ("junit", lambda: invsim.check("inar/table1", junit=3)),
    "report": ("results", lambda: invsim.report("inar/table1", results=3)),
    "plan": ("out", lambda: invsim.plan(SALES, **PLAN, out=3)),
    "items": ("items", lambda: invsim.plan(SALES, **PLAN, items=3)),
    "lead_times": ("out", lambda: invsim.lead_times(SHIPMENTS, **DATES, out=3)),
    "shipments": ("shipments", lambda: invsim.lead_times(3, **DATES)),
}


@pytest.mark.parametrize("case", CALLS)
def test_what_is_no_path_is_refused_by_its_arguments_name(case):
    name, call = CALLS[case]
    with pytest.raises(invsim.InputError, match=f"{name}: 3 is not a path"):
        call()
