"""The names, units and limits of the climate file's columns. New spellings are added here."""

from catchment.inputs.columns import Quantity, Unit


def _degrees(letter: str, word: str) -> tuple[str, ...]:
    # Unicode normalisation turns the ordinal sign, often typed for a degree sign, into "o".
    prefixes = ("", "o", "deg", "degree", "degrees")
    return tuple(prefix + name for prefix in prefixes for name in (letter, word))


def per_day(*spellings: str) -> tuple[str, ...]:
    """The spellings of a daily total's unit, with and without "per day"."""
    suffixes = ("", "d", "d1", "day", "day1", "perday")
    return tuple(spelling + suffix for spelling in spellings for suffix in suffixes)


MILLIMETRES = Unit("mm", per_day("mm"))
FEET = Unit("ft", ("ft", "feet"), 0.3048)
METRES = Unit("m", ("m", "masl", "metres", "meters"))
_TEMPERATURE_UNITS = (
    Unit("C", _degrees("c", "celsius")),
    Unit("F", _degrees("f", "fahrenheit"), 5 / 9, -32 * 5 / 9),
    Unit("K", _degrees("k", "kelvin"), 1.0, -273.15),
)
_PRESSURE_UNITS = (
    Unit("Pa", ("pa",)),
    Unit("hPa", ("hpa", "mb", "mbar"), 100.0),
    Unit("kPa", ("kpa",), 1000.0),
)


def _extreme_temperature(*extremes: str) -> tuple[str, ...]:
    words = ("t", "temp", "temperature", "airtemp", "airtemperature")
    return tuple(name for w in words for e in extremes for name in (w + e, e + w))


# Limits lie just beyond the world's records, so that any real site passes.
TMAX = Quantity(
    "tmax_c",
    (*_extreme_temperature("max", "maximum"), "tasmax"),
    _TEMPERATURE_UNITS,
    (-95, 60),  # air temperature: -89.2 and 56.7 C
    "For Fahrenheit or kelvin, name the column tmax_f or tmax_k.",
    required=True,
    unit_optional=True,
)
TMIN = Quantity(
    "tmin_c",
    (*_extreme_temperature("min", "minimum"), "tasmin"),
    _TEMPERATURE_UNITS,
    (-95, 45),  # the hottest night: about 44 C
    "For Fahrenheit or kelvin, name the column tmin_f or tmin_k.",
    required=True,
    unit_optional=True,
)
PRECIPITATION = Quantity(
    "precip_mm",
    ("precip", "precipitation", "prcp", "prec", "ppt", "rain", "rainfall"),
    (
        MILLIMETRES,
        Unit("inches", per_day("in", "inch", "inches"), 25.4),
        Unit("cm", per_day("cm"), 10.0),
        Unit("m", per_day("m"), 1000.0),
    ),
    (0, 1900),  # the wettest day: 1,825 mm
    "Give each day's total, with 0 on dry days.",
    required=True,
    unit_optional=True,
)
SHORTWAVE = Quantity(
    "shortwave_mj_m2",
    ("shortwave", "shortwaveradiation", "solar", "solarradiation", "radiation", "srad"),
    # W/m2 is left out: providers average it over either 24 hours or the daylight.
    (Unit("MJ/m2", per_day("mjm2")), Unit("kWh/m2", per_day("kwhm2"), 3.6)),
    (0, 50),  # above the atmosphere, at the South Pole's midsummer: 48.5 MJ/m2
    "Give the daily total; a 24-hour mean in W/m2 is multiplied by 0.0864.",
)
RELATIVE_HUMIDITY = Quantity(
    "rh_percent",
    ("rh", "rhmean", "relativehumidity", "humidity"),
    (Unit("%", ("percent", "pct")), Unit("a fraction", ("fraction",), 100.0)),
    (0, 110),  # wet sensors read a few percent over 100
    "Give the daily mean in percent.",
)
VPD = Quantity(
    "vpd_pa",
    ("vpd", "vapourpressuredeficit", "vaporpressuredeficit"),
    _PRESSURE_UNITS,
    (0, 15000),  # wholly dry air at 54 C
    "Give the daytime mean in pascals.",
)
VAPOUR_PRESSURE = Quantity(
    "vapour_pressure_pa",
    ("vapourpressure", "vaporpressure", "vp"),
    _PRESSURE_UNITS,
    (0, 7400),  # saturation at the highest dew point allowed below
    "Give the pressure of the water vapour in pascals, not that of the air.",
)
DEWPOINT = Quantity(
    "dewpoint_c",
    ("dewpoint", "dewpointtemperature", "tdew"),
    _TEMPERATURE_UNITS,
    (-95, 40),  # the highest dew point: about 35 C
    "For Fahrenheit or kelvin, name the column dewpoint_f or dewpoint_k.",
)
WIND = Quantity(
    "wind_m_s",
    ("wind", "windspeed"),
    (
        Unit("m/s", ("ms", "ms1", "mps")),
        Unit("km/h", ("kmh", "kmh1", "kph"), 1 / 3.6),
        Unit("mph", ("mph",), 0.44704),
        Unit("knots", ("kn", "kt", "knots"), 1852 / 3600),
    ),
    (0, 60),  # the windiest day: about 58 m/s
    "Give the daily mean speed in m/s.",
)
CO2 = Quantity(
    "co2_ppm",
    ("co2",),
    (Unit("ppm", ("ppm", "ppmv", "umolmol", "umolmol1")),),
    (100, 5000),  # wider than from glacial air (180) to the highest scenarios (about 2,200)
    "Give the mole fraction in ppm, such as 400.",
    unit_optional=True,  # within the limits, ppm is the one possible reading
)
ELEVATION = Quantity(
    "elevation_m",
    ("elevation", "elev", "altitude", "stationelevation"),
    (METRES, FEET),
    (-450, 8850),  # the Dead Sea's shore to Everest
    "Give the station's height above sea level in metres.",
)

REQUIRED_WEATHER = (TMAX, TMIN, PRECIPITATION)
OPTIONAL_WEATHER = (SHORTWAVE, RELATIVE_HUMIDITY, VPD, VAPOUR_PRESSURE, DEWPOINT, WIND, CO2)
