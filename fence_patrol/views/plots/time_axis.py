"""Axes whose data are seconds, marked in the unit that suits their span."""

from typing import Any

from fence_patrol.model.times import time_unit


def mark_times(axis: Any, name: str, remark: str = '', most: int | None = None) -> None:
    """Set an axis's ticks and its label, once its limits are final. `most` limits the ticks."""
    from matplotlib.ticker import FixedLocator, MaxNLocator

    low, high = axis.get_view_interval()
    unit, size = time_unit(high)
    axis.set_label_text(f'{name} ({unit}){remark}')
    axis.set_major_formatter(lambda value, _: f'{value / size:,.12g}')
    if size > 1:
        steps = [1, 2, 3, 6, 10] if unit == 'h' and high - low > 8 * size else [1, 2, 5, 10]
        ticks = MaxNLocator(most or 8, steps=steps).tick_values(low / size, high / size)
        axis.set_major_locator(FixedLocator([tick * size for tick in ticks]))
    elif most:
        axis.get_major_locator().set_params(nbins=most)
