"""The Basic Model Interface, by which a coupling framework steps the model."""

try:
    from catchment.bmi.interface import CatchmentBmi
except ModuleNotFoundError as error:
    if error.name != "bmipy":
        raise
    raise ModuleNotFoundError(
        "catchment.bmi needs bmipy. Install it with `pip install bmipy`.", name="bmipy"
    ) from None

__all__ = ["CatchmentBmi"]
