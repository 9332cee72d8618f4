"""The response of a yielding frame over 20,000 steps, in N, kg and m."""

import json

import numpy as np

M, k, F_y, dt = 40_000, 6300e3, 110e3, 0.001
c = 2 * 0.05 * np.sqrt(k * M)
t = dt * np.arange(1, 20_001)
a_g = 3 * np.sin(9 * t) * np.exp(-t / 6)
u, v, F = np.zeros((3, len(t) + 1))
for i in range(len(t)):
    a = -a_g[i] - (c * v[i] + F[i]) / M
    v[i + 1] = v[i] + a * dt
    u[i + 1] = u[i] + v[i + 1] * dt
    F[i + 1] = max(-F_y, min(F_y, F[i] + k * v[i + 1] * dt))
print(json.dumps({"u_max": 1000 * np.abs(u).max(), "u_end": 1000 * u[-1]}))
