"""A cache of the last few results of a function whose arguments are immutable but cannot be hashed."""

from collections import deque
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_MOST_CACHED = 4


def cached_by_value(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """An edited study shares its unchanged parts with the one before, so comparing arguments is usually quick."""
    known: deque[tuple[object, _Result]] = deque(maxlen=_MOST_CACHED)

    @wraps(function)
    def recall(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        # Another thread may add to the results meanwhile, so go through a copy.
        for given, result in known.copy():
            if given == (arguments, options):
                return result
        result = function(*arguments, **options)
        known.appendleft(((arguments, options), result))
        return result

    return recall
