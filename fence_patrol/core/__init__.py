"""The paper, in the code that runs. It needs only numpy and the standard library.

Numbered results are from Czyzowicz, Georgiou, Kranakis, MacQuarrie and Pajak, "Fence Patrolling
with Two-speed Robots", ICORES 2016, https://doi.org/10.5220/0005687102290241.

    partition    Algorithm 1: the optimal idleness, the cuts, and the phases that deliver items
    bouncing     Algorithms 2 and 3: the start, the rule, and the time of the next contact
    recurrence   Lemmas 3.5 and 3.7: how the meeting points move from round to round
    schur_cohn   Algorithm 4: whether they converge
    idleness     The idleness of any patrol, from the last `visits` to each point
"""
