"""The demo's inputs: a catchment and its weather, generated from published figures."""

from catchment.synthetic.files import SyntheticInputs, write_inputs

__all__ = ["SyntheticInputs", "write_inputs"]
