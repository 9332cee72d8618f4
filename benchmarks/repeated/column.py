"""A concrete column by strain compatibility, in N and mm. Like `calcbook eval`, it finds the curves and draws none."""

import json

import numpy as np
from scipy.optimize import brentq

b, h = 350, 700
f_cd, f_yd, E_s, eps_cu = 22.7, 435, 200e3, 0.0035
d = np.array([60, 255, 445, 640])
A_s = np.array([1470, 630, 630, 1470])
N_Ed = 2100e3


def resistance(x):
    s = min(0.8 * x, h)
    eps = eps_cu * (1 - d / x)
    F_s = A_s * (np.clip(E_s * eps, -f_yd, f_yd) - np.where(d < s, f_cd, 0))
    F_c = f_cd * b * s
    k = np.clip(0.8 - 0.2 * (eps[-1] + f_yd / E_s) / 0.003, 0.8, 1)
    N, M = F_c + F_s.sum(), F_c * (h - s) / 2 + F_s @ (h / 2 - d)
    return N, M, k * N, k * M


x_u = brentq(lambda x: resistance(x)[2] - N_Ed, 25, 2 * h)
curves = np.array([resistance(x) for x in np.linspace(25, 3 * h, 400)])
print(json.dumps({"x_u": x_u, "M_u": resistance(x_u)[3] / 1e6}))
