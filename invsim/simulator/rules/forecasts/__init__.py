"""The built-in forecasts. Each returns a period's forecast, or that and the total to cover.

To add one, write it in a file here as a user would, under `@forecast()`. A parameter that
`simulation` does not yet have is declared by its annotation, as `damping` is. Besides the
parameters, a forecast may ask for `horizon`, for the demand `process` and for `negligible`.
"""

from importlib import import_module
from pkgutil import iter_modules

from invsim.simulator.rules.forecasts.informed import constant, given, median, mmse
from invsim.simulator.rules.forecasts.intermittent import croston, sba, update_croston
from invsim.simulator.rules.forecasts.registry import FORECASTS, Horizon, forecast

__all__ = [
    "FORECASTS", "Horizon", "constant", "croston", "forecast", "given", "median", "mmse", "sba",
    "update_croston",
]  # fmt: skip

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
