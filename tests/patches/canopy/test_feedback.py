import numpy as np
import pytest
from pytest import approx

from patches.canopy.feedback import sense_by_feedback
from patches.parameters.stomata import STRATEGIES
from patches.theory.drought.plant import Plant
from patches.water.retention import water_content_at


@pytest.mark.parametrize("stomata", STRATEGIES)
def test_the_kernel_follows_the_closed_form_of_appendix_a(stand, stomata):
    p, s = stand(vegetation={"stomata": stomata}), np.linspace(0.01, 1, 100)
    vegetation, soil = p.parameters.vegetation, p.parameters.soil
    driest = water_content_at(vegetation.psi_close, soil)
    span = water_content_at(vegetation.psi_open, soil) - driest
    p.set(saturation=(driest + s * span) / soil.porosity).run(sense_by_feedback)
    plant = Plant.of(STRATEGIES[stomata])
    assert vegetation.widest_opening * (1 - p.water_stress) == approx(plant.opening(s), abs=1e-6)
    assert p.plant_water == approx(plant.water_content(s), abs=1e-6)
