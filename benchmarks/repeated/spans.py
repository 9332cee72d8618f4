"""A beam of four spans by virtual work, in kN and m."""

import json

import numpy as np
from scipy.integrate import quad

L, q = 24, 18
c = [5, 12.5, 18]
EI = 33e6 * 0.3 * 0.65**3 / 12
GA = 13.75e6 * 0.3 * 0.65 / 1.2


def M_q(x):
    return q * x * (L - x) / 2


def M_1(x, p):
    return x * (1 - p / L) if x <= p else p * (1 - x / L)


def V_1(x, p):
    return 1 - p / L if x <= p else -p / L


def f(p, r):
    return quad(lambda x: M_1(x, p) * M_1(x, r) / EI + V_1(x, p) * V_1(x, r) / GA, 0, L, points=[p, r])[0]


def u_q(p):
    return quad(lambda x: M_1(x, p) * M_q(x) / EI + V_1(x, p) * q * (L / 2 - x) / GA, 0, L, points=[p])[0]


R = np.linalg.solve([[f(p, r) for r in c] for p in c], [u_q(p) for p in c])


def M(x):
    return M_q(x) - R @ [M_1(x, p) for p in c]


M_sag = max(M(x) for x in np.linspace(5, 12.5, 151))
u_2 = u_q(8.8) - R @ [f(8.8, p) for p in c]
print(json.dumps({"R": R.tolist(), "M_hog": [M(p) for p in c], "M_sag": M_sag, "u_2": 1000 * u_2}))
