"""Lets one step ask for another's result without its being computed twice."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

Owner = TypeVar("Owner")
Result = TypeVar("Result")
Rest = ParamSpec("Rest")


def once(step: Callable[Concatenate[Owner, Rest], Result]) -> Callable[Concatenate[Owner, Rest], Result]:
    """Keeps each result with the first argument, such as the dataset. Callers must not change it."""

    @wraps(step)
    def remembered(owner: Owner, /, *arguments: Rest.args, **named: Rest.kwargs) -> Result:
        done = vars(owner).setdefault("_done", {})
        if (key := (step.__module__, step.__name__, repr((arguments, named)))) not in done:
            done[key] = step(owner, *arguments, **named)
        return done[key]

    return remembered
