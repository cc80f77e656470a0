"""All that knows numba: `compiling` the kernels, its `cost`, and a `callback` to a user's rule.

`policy` decides when a run goes on in machine code.

Other parts mark a loop with `@kernel`, and call `accelerate` on the object that holds it. That
compiles all that the loop calls, in the core too. Bouncing and following a schedule are such
kernels. The rules reverse, retreat and creep give a small record with a method `decide`, which is
compiled with the kernel. For any other rule, the kernel calls back into Python.
"""
