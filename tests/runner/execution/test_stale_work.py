"""A resumed run never mixes cases from before and after a change to what a user's model reads."""

import os
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from importlib import import_module, invalidate_caches
from pathlib import Path

import pytest

import invsim
from invsim.runner.execution.fingerprints import function_digest

DATA = """
from functools import cache
from pathlib import Path

def read():
    return float(Path("price.txt").read_text())

PRICE = read()
TABLE = {"price": [PRICE]}
cached = cache(read)

def price():
    return PRICE

class Shop:
    price = PRICE

    def quote(self):
        return price()

SHOP = Shop()
RULES = {"list": price}
"""
MODEL = """
import importlib, os, sqlite3, subprocess, sys, tempfile
from contextlib import closing
from pathlib import Path
import numpy as np
import pandas as pd
from scipy import stats
{imports}

def price_of(source):
    return source.PRICE

def cost(x: int, file: str = ""):
    {statement}
    price = {price}
    with open("calls", "a") as log:
        log.write(f"{{x}} ")
    if x == 1 and Path("fail").exists():
        raise RuntimeError("not yet")
    return {{"cost": x * float(price)}}
"""


def way(price, imports="", statement="pass", **params):
    return MODEL.format(price=price, imports=imports, statement=statement), params


WAYS = {
    "a module's attribute": way("data.PRICE", "import data"),
    "a package's table": way("shop.prices.TABLE['price'][0]", "import shop.prices"),
    "getattr": way("getattr(data, 'price'.upper())", "import data"),
    "globals": way("globals()['price'.upper()]", "from data import PRICE"),
    "a module as an argument": way("price_of(data)", "import data"),
    "a class attribute": way("Shop.price", "from data import Shop"),
    "a method": way("SHOP.quote()", "from data import SHOP"),
    "another module's function": way("data.price()", "import data"),
    "a function in a dict": way("RULES['list']()", "from data import RULES"),
    "a library's wrapper": way("quote()", "import data; quote = np.vectorize(data.price)"),
    "a distribution": way("law.mean()", "import data; law = stats.poisson(data.PRICE)"),
    "a named partial": way(
        "quote()",
        "import data, functools as f; quote = f.update_wrapper(f.partial(max, data.PRICE, 0), max)",
    ),
    "a pydantic default": way(
        "Terms().price",
        "import data, pydantic\nclass Terms(pydantic.BaseModel): price: float = data.PRICE",
    ),
    "an inner import": way("data.PRICE", statement="import data"),
    "an inner import from": way("prices.PRICE", statement="from shop import prices"),
    "an import by name": way("importlib.import_module('data').PRICE"),
    "an environment variable": way("os.environ['PRICE']"),
    "an opened file": way("Path('price.txt').read_text()"),
    "pandas": way("pd.read_csv('price.txt', header=None).iloc[0, 0]"),
    "a cache that the failed case filled": way("cached()", "from data import cached"),
    "a folder's names": way("len(list(Path('units').glob('*')))"),
    "sqlite": way(
        "price",
        statement="with closing(sqlite3.connect('price.db')) as db: "
        "(price,) = db.execute('pragma user_version').fetchone()",
    ),
    "a parameter that another program reads": way(
        "subprocess.check_output(['cat', file])", file="price.txt"
    ),
    "a scratch file": way(
        "Path(folder.name, 'p').read_text(); folder.cleanup()",
        statement="folder = tempfile.TemporaryDirectory(); "
        "Path(folder.name, 'p').write_text(Path('price.txt').read_text())",
    ),
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A user's folder. Calling it sets the price everywhere and loads the model as if anew."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for folder in ("shop", "units"):
        Path(folder).mkdir()
    for file in ("data.py", "shop/prices.py"):
        Path(file).write_text(DATA)

    def forget():
        for name in ("data", "shop", "shop.prices", "mine"):
            sys.modules.pop(name, None)
        invalidate_caches()
        monkeypatch.setattr("invsim.runner.execution.reads._histories", {}, raising=False)

    def load(price):
        if os.environ.get("PRICE") != str(price):
            monkeypatch.setenv("PRICE", str(price))
            Path("price.txt").write_text(str(price))
            for unit in range(price):
                Path("units", str(unit)).touch()
            with closing(sqlite3.connect("price.db")) as db:
                db.execute(f"pragma user_version = {price}")
        Path("calls").write_text("")
        forget()
        return import_module("mine").cost

    monkeypatch.delenv("PRICE", raising=False)
    yield load
    forget()


def attempt(model, params):
    """The costs of a run in which some case fails, and the cases that it computed."""
    config = {"model": "m", "params": params, "sweep": {"x": [1, 2, 3]}}
    with pytest.raises(invsim.CaseError) as error:
        invsim.run(config, models={"m": model}, out="out", jobs=1)
    return error.value.frame["cost"].tolist(), Path("calls").read_text().split()


@pytest.mark.parametrize("name", WAYS)
def test_work_is_reused_until_the_price_changes(project, name):
    source, params = WAYS[name]
    Path("mine.py").write_text(source)
    Path("fail").touch()
    assert attempt(project(10), params) == ([20, 30], ["1", "2", "3"])
    assert attempt(project(10), params) == ([20, 30], ["1"])
    assert attempt(project(99), params) == ([198, 297], ["1", "2", "3"])


def test_a_log_that_a_parameter_names_is_not_an_input(project):
    Path("mine.py").write_text(way("10")[0])
    Path("fail").touch()
    attempt(project(10), {"file": "calls"})
    model = project(10)
    Path("calls").write_text("0 ")
    assert attempt(model, {"file": "calls"}) == ([20, 30], ["0", "1"])


def test_a_function_that_is_a_parameter_is_known_by_its_contents(tmp_path):
    def cost(x, rule):
        return {"cost": rule(1 / x)}

    def costs(price):
        config = {"model": "m", "params": {"rule": lambda y: price * y}, "sweep": {"x": [1, 0]}}
        with pytest.raises(invsim.CaseError) as error:
            invsim.run(config, models={"m": cost}, out=tmp_path, jobs=1)
        return error.value.frame["cost"].tolist()

    assert (costs(10), costs(99)) == ([10], [99])


def test_a_file_that_workers_read_is_seen(lab):
    script = lab.folder / "script.py"
    script.write_text(script.read_text().replace("SCALE *", "int(Path('scale').read_text()) *"))
    (lab.folder / "raise").touch()
    for scale, calls in (("1", 40), ("1", 1), ("2", 40)):
        (lab.folder / "scale").write_text(scale)
        (lab.folder / "calls").write_text("")
        assert lab.run("--jobs=2")[0] == 1
        assert len(lab.calls()) == calls


def test_a_digest_is_the_same_in_another_process_and_folder_and_after_a_call(tmp_path):
    source = """
import abc, dataclasses, enum, logging, sys, time, typing
import numba, pandas as pd, pydantic
from scipy import stats
import data, invsim
from invsim import lost_sales
from invsim.runner.execution.fingerprints import function_digest

class Mode(enum.Enum):
    SEA = 1

class Lane(typing.NamedTuple):
    days: int = 3

class Terms(pydantic.BaseModel):
    days: int = 30

@dataclasses.dataclass
class Item(abc.ABC):
    sizes: list[int] = dataclasses.field(default_factory=list)

    @property
    def count(self):
        return len(self.sizes)

@numba.njit
def double(x):
    return 2 * x

WORDS, LAW, LOG = {"a", "b", "c", "d"}, stats.norm(), logging.getLogger("mine")
FRAME, THINGS = pd.DataFrame({"a": ["x"], "b": [1.0]}), [Mode.SEA, Lane(), Terms(), Item()]
data.STARTED = time.time()

def cost(x: float | None = 1):
    from shop import prices
    LOG.info("%s", (WORDS, THINGS, LAW.mean(), FRAME["b"].sum(), lost_sales, invsim.stream))
    return double(x) * data.PRICE * prices.PRICE

before = function_digest(cost)
cost()
print(before, function_digest(cost))
"""
    digests = []
    for seed in "12":
        (tmp_path / seed / "shop").mkdir(parents=True)
        files = {"mine.py": source, "data.py": DATA, "shop/prices.py": DATA, "price.txt": "10"}
        for name, text in files.items():
            (tmp_path / seed / name).write_text(text)
        digests += subprocess.check_output(
            [sys.executable, "mine.py"],
            cwd=tmp_path / seed,
            env={**os.environ, "PYTHONHASHSEED": seed},
            text=True,
        ).split()
    assert len(digests) == 4 and len(set(digests)) == 1 and "None" not in digests


def test_a_function_that_holds_something_unreadable_has_no_digest():
    lock = threading.Lock()
    assert function_digest(lambda: lock) is None
