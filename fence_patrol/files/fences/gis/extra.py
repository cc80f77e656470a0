"""Say how to get the extra `gis`."""

import importlib

from fence_patrol.extras import missing_extra
from fence_patrol.files.fences.lines import SurveyError


def require(what: str, *libraries: str) -> None:
    """Refuse a file that is `what`, such as 'a GeoPackage', if one of the libraries is missing."""
    try:
        for library in libraries:
            importlib.import_module(library)
    except ImportError:
        raise SurveyError(f'this is {what}, which {missing_extra("gis")}') from None
