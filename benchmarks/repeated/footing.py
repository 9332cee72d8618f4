"""The stress below the centre of a footing, in kN and m."""

import json
from math import pi

from scipy.integrate import dblquad

q, B, L, z = 180, 2.4, 3.6, 2.5


def stress(x, y):
    return q * 3 * z**3 / (2 * pi * (x**2 + y**2 + z**2) ** 2.5)


print(json.dumps({"sigma_z": dblquad(stress, -L / 2, L / 2, -B / 2, B / 2)[0]}))
