"""The parameters that describe ARMA demand."""

from collections.abc import Sequence

from pydantic import Field

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.fields import Coefficients, NonNegative, Positive
from invsim.core.parameters import Parameters
from invsim.core.text import apart
from invsim.probability.arma import Arma, largest_root


def as_tuple(coefficients: float | Sequence[float]) -> tuple[float, ...]:
    """Coefficients without their trailing zeros."""
    values = list(coefficients) if isinstance(coefficients, Sequence) else [coefficients]
    while values and values[-1] == 0:
        values.pop()
    return tuple(values)


class ArmaParameters(Parameters):
    """Demand's mean, spread and correlation."""

    mean: NonNegative | None = Field(
        default=None, title="Mean demand", description="Mean demand a period."
    )
    sd: Positive | None = Field(
        default=None,
        title="Standard deviation of demand",
        description="Demand's standard deviation.",
    )
    noise_sd: Positive | None = Field(
        default=None,
        title="Noise sd",
        description="The innovation's standard deviation, instead of sd.",
    )
    ar: Coefficients = Field(
        default=0.0, title="Autoregressive coefficient", description="AR coefficients, by lag."
    )
    ma: Coefficients = Field(
        default=0.0,
        title="Moving-average coefficient",
        description="MA coefficients, by lag; added.",
    )

    def check_arma(self) -> None:
        self.require("mean", why="give the mean demand a period")
        self.at_most_one("sd", "noise_sd")
        if self.noise_sd is None:
            self.require("sd", why="give demand's standard deviation, or noise_sd")
        self.check_stationary()

    def check_stationary(self) -> None:
        ar = as_tuple(self.ar)
        root = largest_root(ar)
        if root > limits.SLOWEST_DECAY:
            verdict = "has" if root >= 1 else "is too near to having"
            raise InputError(
                f"ar: {self.ar} {verdict} no steady state. Its largest root is "
                f"{apart(root, limits.SLOWEST_DECAY, 1)}, and the limit is {limits.SLOWEST_DECAY}. "
                "A single coefficient must lie between -1 and 1.",
                "ar",
            )
        if len(ar) > 1 and Arma(0.0, 1.0, ar, as_tuple(self.ma)).amplifies_beyond(
            limits.PERSISTENCE
        ):
            raise InputError(
                "ar: these coefficients are too near to having no steady state. They amplify a "
                f"shock's variance by more than the limit of {limits.PERSISTENCE:g}.",
                "ar",
            )

    def check_invertible(self) -> None:
        if largest_root(tuple(-c for c in as_tuple(self.ma))) > 1 + 1e-6:
            raise InputError(
                f"ma: {self.ma} is not invertible, so no forecast can recover the shocks from the "
                "demands. Use the invertible form: for a single coefficient, 1/ma.",
                "ma",
            )

    def arma(self) -> Arma:
        assert self.mean is not None
        ar, ma, sd = as_tuple(self.ar), as_tuple(self.ma), self.sd
        if sd is None:
            assert self.noise_sd is not None
            sd = self.noise_sd / Arma(0.0, 1.0, ar, ma).noise_sd
        return Arma(self.mean, sd, ar, ma)
