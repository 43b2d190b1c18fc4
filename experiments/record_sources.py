"""Write results/sources.csv from the records of the last run of the bundled configs.

Those records hold paths and times, so they are not committed. This file keeps what `run` and
`report` need of them in a fresh clone: which config wrote each CSV.
"""

import pandas as pd

from invsim.catalog import catalog
from invsim.files.csv_text import csv_bytes
from invsim.runner.analysis.loading import load
from invsim.runner.analysis.record import BUNDLED_RECORDS, read_record, record_path
from invsim.runner.configs.bundle import bundled
from invsim.runner.configs.experiment import Changes

if __name__ == "__main__":
    folder, rows = bundled("results"), []
    for experiment in load([], catalog(), Changes()):
        record = read_record(record_path(folder, experiment.name))
        if record is None or not record.is_of(experiment):
            raise SystemExit(f"{experiment.name} has not been run as its config now is.")
        tables = {file: found for file, found in record.files.items() if file.endswith(".csv")}
        rows += [(experiment.name, record.recipe, *table) for table in tables.items()]
    frame = pd.DataFrame(rows, columns=["experiment", "recipe", "file", "checksum"])
    (folder / BUNDLED_RECORDS).write_bytes(csv_bytes(frame))
