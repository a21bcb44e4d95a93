"""Changing a patch's rooting depth without making or losing water."""

from typing import Any

import numpy as np

from patches.parameters.soil import Soil
from patches.water.retention import MM


def change_depth(p: Any, depth: Any, soil: Soil) -> None:
    """Roots that reach deeper find soil at field capacity.

    A layer that they leave is counted at field capacity again: its surplus drains, and what it
    lacks is taken from the water table. Nitrogen lies in the topsoil, and does not move.
    """
    at_capacity = MM * soil.field_capacity * (depth - p.rooting_depth)
    left_behind = p.root_zone_water * np.maximum(1 - depth / p.rooting_depth, 0)
    surplus = left_behind + np.minimum(at_capacity, 0)
    p.root_zone_water += np.maximum(at_capacity, 0) - left_behind
    p.subsoil_water = np.maximum(p.subsoil_water - at_capacity, 0)
    p.unsaturated_water += np.maximum(surplus, 0)
    p.saturation_deficit -= np.minimum(surplus, 0)
    p.rooting_depth = depth
