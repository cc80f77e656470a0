"""Measures idleness and deliveries, from motion alone.

`observer.py` turns states into moves, and `kernel/moves.py` turns those into passes for the meter
of `core/idleness.py`. That is quick, but needs the robots to keep their order. Once the states of
another world show one overtaking, `Coverage` uses `core/sweep.py` instead.

Memory stays flat, since `window.py` drops an age once a later one exceeds it, or once it is too
old for any window. The worst miss is known only after it has happened. So a page's `History`
copies the moves around each new worst miss, and they are measured again when the page is written.
"""
