"""The lightest of 300 welded sections that carries a load and a moment, in N and mm."""

import json

import numpy as np

N_Ed, M_Ed, L, f_y, E = 2600e3, 520e6, 5500, 355, 210e3


def check(h, b, t_f, t_w):
    h_w = h - 2 * t_f
    A = 2 * b * t_f + h_w * t_w
    I_z = (2 * t_f * b**3 + h_w * t_w**3) / 12
    W_pl = b * t_f * (h - t_f) + t_w * h_w**2 / 4
    slenderness = np.sqrt(A * f_y / (np.pi**2 * E * I_z / L**2))
    Phi = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    chi = min(1, 1 / (Phi + np.sqrt(Phi**2 - slenderness**2)))
    U = N_Ed / (chi * A * f_y) + M_Ed / (W_pl * f_y)
    return U, U <= 1 and (b - t_w) / (2 * t_f) <= 10 * np.sqrt(235 / f_y)


passing = []
for mass, *sizes in np.loadtxt("sections.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3, 4, 5)):
    U, passes = check(*sizes)
    if passes:
        passing.append((mass, U))
m_least, U = min(passing)
print(json.dumps({"m_least": m_least, "U": U}))
