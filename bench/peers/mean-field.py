"""Mori-Tanaka and self-consistent estimates from simcoon and homopy. JSON in, JSON out."""

import json
import sys
import time

import numpy as np

NAMES = {"mori-tanaka": "MIMTN", "self-consistent": "MISCN"}


def ellipsoids(phases):
    from simcoon.solver.micromechanics import Ellipsoid

    return [
        Ellipsoid(
            number=k,
            umat_name=phase["name"],
            concentration=phase["fraction"],
            nstatev=phase["states"],
            props=phase["props"],
            a1=phase["aspect"],
        )
        for k, phase in enumerate(phases)
    ]


def stiffness(scheme, phases, points):
    import simcoon

    return simcoon.L_eff(NAMES[scheme], [points, points, 0], 0, phases=ellipsoids(phases)).tolist()


def tension(phases, points, strain, steps):
    from simcoon import solver

    step = solver.StepMeca(control=["strain"] + 5 * ["stress"], value=[strain, 0, 0, 0, 0, 0], time=1, ninc=steps)
    start = time.perf_counter()
    result = solver.solve(step, "MIMTN", [points, points, 0], 0, phases=ellipsoids(phases))
    return {"seconds": time.perf_counter() - start, "stress": float(result["Stress"][0, -1])}


def homopy(matrix, fibre, fraction, aspect):
    from homopy.elasticity import Isotropy
    from homopy.methods import MoriTanaka

    mandel = MoriTanaka(Isotropy(*matrix), Isotropy(*fibre), fraction, aspect).effective_stiffness66
    # Its order is 11, 22, 33, 23, 13, 12.
    order, weights = [0, 1, 2, 5, 4, 3], np.sqrt([1, 1, 1, 2, 2, 2])
    return (mandel[np.ix_(order, order)] / np.outer(weights, weights)).tolist()


job = json.load(sys.stdin)
work = {"stiffness": stiffness, "tension": tension, "homopy": homopy}[job.pop("work")]
print(json.dumps(work(**job)))
