"""Takes points of one of simcoon's laws through a list of strains. JSON in, JSON out."""

import json
import sys
import time

import numpy as np
import simcoon
from simcoon import modular


def law_of(spec):
    """The name, the parameters and the size of the state."""
    if "props" in spec:
        return spec["name"], np.array(spec["props"], float), spec["states"]
    mechanisms = []
    if "prony" in spec:
        mechanisms.append(modular.Viscoelasticity(tuple(map(tuple, spec["prony"]))))
    if "yield" in spec:
        hardening = modular.VoceHardening(*spec["voce"])
        kinematic = modular.NoKinematicHardening()
        if "chaboche" in spec:
            kinematic = modular.ChabocheHardening(tuple(map(tuple, spec["chaboche"])))
        mechanisms.append(modular.Plasticity(spec["yield"], modular.VonMisesYield(), hardening, kinematic))
    if "damage" in spec:
        mechanisms.append(modular.Damage(*spec["damage"]))
    material = modular.ModularMaterial(modular.IsotropicElasticity(spec["E"], spec["nu"]), mechanisms)
    return material.umat_name, material.props, material.nstatev


def follow(spec, strains, dt, count):
    name, props, states = law_of(spec)
    props = np.asfortranarray(props.reshape(-1, 1))
    stress, state, work = (np.zeros((rows, count), order="F") for rows in (6, states, 4))
    rotation = np.asfortranarray(np.repeat(np.eye(3)[:, :, None], count, axis=2))
    none, before = np.array([]), np.zeros((6, count), order="F")
    seconds, curve = 0, []
    for step, strain in enumerate(strains):
        after = np.asfortranarray(np.repeat(np.array(strain, float)[:, None], count, axis=1))
        change = after - before
        start = time.perf_counter()
        stress, state, work, _ = simcoon.umat(
            name, before, change, none, none, stress, rotation, props, state, step * dt, dt, work, n_threads=1
        )
        seconds += time.perf_counter() - start
        curve.append(stress[:, 0].tolist())
        before = after
    return {"seconds": seconds, "curve": curve}


print(json.dumps(follow(**json.load(sys.stdin))))
