"""The strain at which a section carries its axial load, in N and mm."""

import json

from scipy.integrate import quad
from scipy.optimize import brentq

b, h, A_s, y_s = 350, 500, 1470, -195
f_cd, f_yd, chi, N_Ed = 17, 435, 0.012e-3, 450e3


def sigma_c(e):
    if e <= 0:
        return 0
    return f_cd * e / 0.002 * (2 - e / 0.002) if e < 0.002 else f_cd


def N(e):
    concrete = b * quad(lambda y: sigma_c(e + chi * y), -h / 2, h / 2)[0]
    return concrete + A_s * max(-f_yd, min(f_yd, 200e3 * (e + chi * y_s)))


print(json.dumps({"epsilon_0": brentq(lambda e: N(e) - N_Ed, -0.0035, 0.0035)}))
