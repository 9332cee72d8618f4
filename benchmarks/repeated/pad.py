"""The reaction of a pad that lifts at one corner and yields at the other, in kN and m."""

import json

from scipy.integrate import dblquad

B, W, p_0, p_lim = 2.8, 2.2, 420, 250


def p(x, y):
    return min(max(p_0 * (1 - x / 2.5 - y / 1.8), 0), p_lim)


print(json.dumps({"N": dblquad(p, 0, W, 0, B, epsrel=1e-7)[0]}))
