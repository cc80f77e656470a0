"""Simulate the three figures of the paper, and draw them in paper_figures.png.

Czyzowicz, Georgiou, Kranakis, MacQuarrie and Pajak, "Fence Patrolling with Two-speed Robots",
ICORES 2016. Its Figures 1 and 3 are sketches, so the speeds there are ours.
"""

import matplotlib.pyplot as plt

from fence_patrol import Fence, Fleet, Robot, analyze, load_fleet, trace

three = Fleet(Fence(1), [Robot('r1', 1, 2), Robot('r2', 1 / 2, 3), Robot('r3', 1 / 4, 4)])
runs = [
    ('Figure 1: two robots that patrol towards each other', load_fleet('algorithm2'), 5),
    ('Figure 2: two robots whose meetings alternate', load_fleet('figure2'), 1.5),
    ('Figure 3: neighbours meet once in each round', three, 6),
]

figure, axes = plt.subplots(len(runs), figsize=(8, 9), layout='constrained')
for ax, (title, fleet, duration) in zip(axes, runs):
    trace(fleet, duration=duration).figure(ax=ax)
    ax.set_title(title)
    print(f'{title}: {analyze(fleet).verdict}')
figure.savefig('paper_figures.png')
