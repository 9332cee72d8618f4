"""The envelope of moments in a span that a lorry crosses, in kN and m."""

import json

import numpy as np

L, w = 30, 22
P = np.array([60, 115, 90, 90, 90])
e = np.array([0, 3.4, 9.2, 10.5, 11.8])
p = np.linspace(0, 42, 421)[:, None] - e


def envelope(x):
    eta = np.where(p <= x, p * (L - x) / L, x * (L - p) / L)
    eta[(p < 0) | (p > L)] = 0
    return w * x * (L - x) / 2 + (eta @ P).max()


M_s = [envelope(x) for x in np.linspace(0, L, 61)]
print(json.dumps({"M_s": M_s, "M_max": max(M_s)}))
