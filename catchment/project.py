"""A project: the input files and every setting of a simulation."""

import datetime
import difflib
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import Field, ValidationError, field_validator, model_validator
from pydantic.fields import FieldInfo

from catchment import settings
from catchment.errors import InputError
from catchment.settings import File
from patches.parameters.declare import Table, setting
from patches.parameters.environment import Nitrogen, Snow
from patches.parameters.records import Parameters
from patches.parameters.soil import Soil

FORMAT_VERSION = 1

# The settings that choose the defaults of the rest of their table.
PRESETS = {"vegetation": ("type",), "soil": ("texture", "sand", "clay")}


class Project(Table):
    """What to simulate. Each table of settings can be given as a dictionary.

    >>> Project(dem="dem.tif", climate="weather.csv", soil={"texture": "loam"})  # doctest: +SKIP
    """

    dem: File = setting(..., "", "Elevation raster", "required")
    outlet: tuple[float, float] | None = setting(
        None, "", "x and y of the outlet, in the DEM's coordinates", "every valid cell is simulated"
    )
    boundary: File | None = setting(
        None, "", "Outline of the catchment, in any vector format", "every valid cell is simulated"
    )
    streams: File | None = setting(None, "", "Mapped streams to burn into the DEM", "no burning")
    observed: File | None = setting(None, "", "Observed daily streamflow", "no scores")
    start: datetime.date | None = setting(None, "", "First day", "the climate file's first")
    end: datetime.date | None = setting(None, "", "Last day", "the climate file's last")

    terrain: settings.TerrainSettings = Field(default_factory=settings.TerrainSettings)
    climate: settings.ClimateSettings = Field(default_factory=settings.ClimateSettings)
    vegetation: settings.VegetationSettings = Field(default_factory=settings.VegetationSettings)
    soil: Soil = Field(default_factory=Soil)
    snow: Snow = Field(default_factory=Snow)
    nitrogen: Nitrogen = Field(default_factory=Nitrogen)
    lateral: settings.LateralSettings = Field(default_factory=settings.LateralSettings)
    rooting: settings.RootingSettings = Field(default_factory=settings.RootingSettings)
    allocation: settings.AllocationSettings = Field(default_factory=settings.AllocationSettings)
    spinup: settings.SpinupSettings = Field(default_factory=settings.SpinupSettings)

    def __init__(self, /, **given: Any) -> None:
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise InputError(_explain(error)) from None

    @field_validator("start", "end", mode="before")
    @classmethod
    def _refuse_numbers(cls, value: Any) -> Any:
        # pydantic would read 1990 as seconds since 1970.
        if isinstance(value, int | float) or (isinstance(value, str) and value.isdigit()):
            raise ValueError("write the date as YYYY-MM-DD")
        return value

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        if self.start and self.end and self.start > self.end:
            raise ValueError(f"The start, {self.start}, is after the end, {self.end}: swap them")
        return self

    @classmethod
    def from_file(cls, path: str | Path, changes: Mapping[str, Any] | None = None) -> Self:
        """Read a project file, whose paths are relative to it. `changes` are as for `updated`."""
        path = Path(path)
        given = _read_toml(path)
        changes = changes or {}
        if "dem" in changes:
            given["dem"] = Path(changes["dem"]).resolve()
        token = settings.base_folder.set(path.parent)
        try:
            project = cls(**given)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        finally:
            settings.base_folder.reset(token)
        return project.updated(changes)

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some settings changed, named as for `--set`: {"lateral.m": 0.05}."""
        given = self.model_dump(exclude_unset=True)
        for table in PRESETS:
            given[table] = self.departures(table)
        return type(self)(**nest(changes, given))

    def departures(self, table: str) -> dict[str, Any]:
        """The settings of a table that differ from what its type or texture would give."""
        current = getattr(self, table)
        first, *others = PRESETS[table]
        chosen = {first: getattr(current, first)}
        plain = type(current)(**chosen)
        chosen |= {
            k: getattr(current, k) for k in others if getattr(current, k) != getattr(plain, k)
        }
        plain = type(current)(**chosen)
        return chosen | {name: value for name, value in current if value != getattr(plain, name)}

    @property
    def parameters(self) -> Parameters:
        return Parameters(
            self.climate, self.snow, self.vegetation, self.soil, self.nitrogen, self.lateral
        )


def all_settings() -> Iterator[tuple[str, str, FieldInfo]]:
    """Each setting's table (blank at the top level), name and declaration."""
    for name, info in Project.model_fields.items():
        if isinstance(info.annotation, type) and issubclass(info.annotation, Table):
            fields = info.annotation.model_fields
            leading = [key for key in ("file", "scheme", "type", "lai") if key in fields]
            yield from ((name, key, fields[key]) for key in dict.fromkeys([*leading, *fields]))
        else:
            yield "", name, info


def nest(changes: Mapping[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Put settings with dotted names into their tables."""
    for key, value in changes.items():
        table, _, name = ("climate.file" if key == "climate" else key).partition(".")
        if not name:
            given[table] = value
        elif table in Project.model_fields and not any(table == t for t, _, _ in all_settings()):
            raise InputError(_unknown(key))
        else:
            given[table] = {**given.get(table, {}), name: value}
    return given


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        given = tomllib.loads(raw.decode(encoding))
    except OSError as error:
        raise InputError(
            f"Cannot read the project file {path}: {error.strerror}. Check the path, or write "
            "one with `catchment init`."
        ) from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not text in UTF-8. Save the project file as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Words need quotes, and a Windows path needs "
            "single quotes or forward slashes."
        ) from None
    version = given.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path} has format_version {version!r}, and this release reads {FORMAT_VERSION}. "
            "Upgrade catchment-ecohydrology."
        )
    return given


def _unknown(key: str) -> str:
    known = [f"{table}.{name}" if table else name for table, name, _ in all_settings()]
    elsewhere = [name for name in known if name.rpartition(".")[2] == key.rpartition(".")[2]]
    close = difflib.get_close_matches(key, known, n=1, cutoff=0.8) or elsewhere
    close = close or difflib.get_close_matches(key, known, n=1)
    mend = f"Did you mean {' or '.join(close)}?" if close else "`catchment init` lists them all."
    return f"There is no setting called {key}. {mend}"


def _explain(error: ValidationError) -> str:
    """One sentence on the first setting that is wrong."""
    problems = error.errors()
    first = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    tables = {table for table, _, _ in all_settings()}
    depth = 2 if first["loc"] and first["loc"][0] in tables else 1
    key = ".".join(str(part) for part in first["loc"][:depth])
    if first["type"] == "extra_forbidden":
        if len(first["loc"]) == 1 and isinstance(first["input"], dict) and first["input"]:
            key += f".{next(iter(first['input']))}"
        return _unknown(key)
    if key == "dem" and first["type"] == "missing":
        return "No DEM was given. Name one with --dem, or as dem in the project file."
    if first["type"] == "value_error":
        reason = first["msg"].removeprefix("Value error, ")
        return f"{key}: {reason}." if key else f"{reason}."
    if first["type"] == "model_type":
        return f"{key} is a table of settings: write {key}.NAME=VALUE, or a [{key}] table."
    if key == "outlet":
        return "The outlet should be two numbers, x and y, in the DEM's coordinates."
    # A setting with several forms fails once for each.
    own = [p for p in problems if p["loc"][:depth] == first["loc"][:depth]]
    reasons = [p["msg"] for p in own if p["msg"].startswith("Input should")] or [first["msg"]]
    wanted = ", or ".join(reason.removeprefix("Input should ") for reason in reasons)
    return f"{key} is {first['input']!r}, but should {wanted}."
