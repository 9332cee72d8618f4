"""Finds the one solution of several equations in a box.

`search` starts `newton` from places all over the box, and from those that `tracing` finds along the equations' curves.
`solutions` judges where each run ends, with `holes`, and `cusps` carries on one that is stuck at an endless slope. They
all work on the plain numbers of `system`; `solver` has the units.
"""
