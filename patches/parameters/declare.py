"""How a setting is declared: once, with its unit, feasible range and source."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator


class Table(BaseModel):
    """A table of settings. A name that it does not know is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_flags(cls, value: Any, info: ValidationInfo) -> Any:
        # pydantic would read true as 1.
        if (
            isinstance(value, bool)
            and cls.model_fields[str(info.field_name)].annotation is not bool
        ):
            raise ValueError("give a value, not true or false")
        return value


def setting(default: Any, unit: str, meaning: str, source: str, **limits: Any) -> Any:
    """A field of a `Table`. `limits` are pydantic's ge, gt, le and lt."""
    return Field(
        default, description=meaning, json_schema_extra={"unit": unit, "source": source}, **limits
    )
