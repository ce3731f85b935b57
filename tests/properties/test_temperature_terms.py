"""A phase that is used again gives what a fresh one does, whatever it was last used for."""

import itertools

import numpy as np

import packcol
from packcol.properties.k_values import k_values
from packcol.properties.structs import Equilibrium

MODELS = [{"activity": name} for name in ("wilson", "nrtl", "unifac")] + [{"eos": "peng-robinson"}]


def k_in(state, mixture, temperature, first):
    state.temperature, state.pressure = temperature, 1e5
    state.liquid.composition[:2] = state.vapor.composition[:2] = first, 1 - first
    k_values(mixture.data, state)
    return np.concatenate([state.K[:2], state.dlnK_dT[:2]])


def test_no_term_outlives_its_mixture_its_model_or_its_temperature():
    pairs = (["acetone", "methanol"], ["benzene", "heptane"])
    mixtures = [packcol.Mixture(names, **keys)._mixture for names in pairs for keys in MODELS]
    states = list(itertools.product(mixtures, (330.0, 345.0), (0.2, 0.7)))
    used = Equilibrium.new()
    for each in [*states, *sorted(states, key=lambda each: each[1:])]:
        assert k_in(used, *each).tolist() == k_in(Equilibrium.new(), *each).tolist()
