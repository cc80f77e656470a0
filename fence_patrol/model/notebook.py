"""How a result offers itself to a notebook."""

import pkgutil

# Views come after the results in the order of imports. So this one is only named here, as the
# built-in rules are in `RULES`, and is loaded when a notebook first asks. test_layers lists both.
_VIEW = 'fence_patrol.views.notebook:result_html'


class ShownAsTables:
    """A result that Jupyter shows as tables. It adds no state."""

    def _repr_html_(self) -> str:
        return str(pkgutil.resolve_name(_VIEW)(self))
