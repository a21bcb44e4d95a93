"""How a setting is declared: once, with its unit, feasible range and source."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Table(BaseModel):
    """A table of settings. A name that it does not know is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def setting(default: Any, unit: str, meaning: str, source: str, **limits: Any) -> Any:
    """A field of a `Table`. `limits` are pydantic's ge, gt, le and lt."""
    return Field(
        default, description=meaning, json_schema_extra={"unit": unit, "source": source}, **limits
    )
