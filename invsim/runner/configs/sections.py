"""What every section of a config has in common."""

from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from invsim.runner.configs.document import AMERICAN


def _listed(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def many(item: Any) -> Any:
    """A list, which may be written as its only item."""
    return BeforeValidator(_listed, json_schema_input_type=item | list[item])


Names = Annotated[list[str], many(str)]
Values = dict[str, Any]


class ConfigSection(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _as_meant(cls, values: Any) -> Any:
        """A key with nothing after it is unset, and either spelling of a key is read."""
        if not isinstance(values, dict):
            return values
        british = {AMERICAN[key]: key for key in AMERICAN if key in cls.model_fields}
        for american, key in british.items():
            if american in values and key in values:
                raise ValueError(f"Give {key} or {american}, not both")
        values = {british.get(key, key): value for key, value in values.items()}
        return {k: v for k, v in values.items() if v is not None or k not in cls.model_fields}


class Selection(ConfigSection):
    """Some rows of one table."""

    table: str = Field(
        default="cases", description="cases, one of the model's tables, or a derived one."
    )
    part: str | None = Field(default=None, description="Only this part's rows.")
    where: Values = Field(
        default={}, description="Only rows with these values. A list allows several."
    )

    @property
    def needs(self) -> list[str]:
        """The columns that the table must have, besides those in `where`."""
        raise NotImplementedError
