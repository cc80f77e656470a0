"""All that knows numba: `compiling` the kernels, its `cost`, and a `callback` to a user's rule.

`policy` decides when a run goes on in machine code.
"""
