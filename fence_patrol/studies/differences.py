"""The paired difference between two rules, with its confidence interval."""

import importlib
import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from fence_patrol.files.rows import Row

CONFIDENCE = 0.95
_ROUNDING = 1e-9  # Two figures that differ by a smaller share than this count as equal.


def load_scipy() -> None:
    """Call this before the runs. Loading is slow, and after Ctrl-C a study has 1 s to sum up."""
    importlib.import_module('scipy.special')


def paired_difference(runs: Sequence[Row], baseline: Sequence[Row], key: str) -> Row:
    """The mean of `key` in `runs` minus that in `baseline`, with Student's t interval.

    A pair is two runs with the same `run` number that both have a value. The mean needs one pair,
    and the interval two.
    """
    theirs = {run['run']: run[key] for run in baseline}
    differences = [
        0.0 if math.isclose(own, other, rel_tol=_ROUNDING) else own - other
        for run in runs
        if (own := run[key]) is not None and (other := theirs.get(run['run'])) is not None
    ]
    pairs = len(differences)
    mean = fmean(differences) if pairs else None
    low = high = None
    if mean is not None and pairs > 1:
        from scipy.special import stdtrit  # the quantile of Student's t

        quantile = float(stdtrit(pairs - 1, (1 + CONFIDENCE) / 2))
        margin = quantile * float(np.std(differences, ddof=1)) / math.sqrt(pairs)
        low, high = mean - margin, mean + margin
    return {
        f'{key}_difference': mean,
        f'{key}_difference_low': low,
        f'{key}_difference_high': high,
        f'{key}_pairs': pairs,
    }
