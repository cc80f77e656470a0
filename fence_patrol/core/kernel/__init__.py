"""The hot loops, written once in the part of Python that numba can compile.

State lives in sequences of flat records. Interpreted, a record is a dataclass; compiled, it is
a row of a numpy record array. Kernel functions therefore allocate nothing and raise nothing: a
loop whose output table is full returns, and its caller makes room.
"""
