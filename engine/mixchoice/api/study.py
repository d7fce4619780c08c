"""The study as scripts see it.

Scripts were promised that after `next_round` the study's `prior`, `panel` and the like are those of the new round. The
engine keeps the description as the user gave it, so here those attributes are views of the current round.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Self

from mixchoice.design.round_prior import informed
from mixchoice.inference.posterior.inference import posterior_of_spec
from mixchoice.inference.record.gathering import EARLIER
from mixchoice.inference.record.record import record_before
from mixchoice.model.allowed import Allowed
from mixchoice.recipe.best import Optimiser
from mixchoice.study import study as engine
from mixchoice.study.observations import Choices
from mixchoice.study.panel import Panel
from mixchoice.study.prior import Prior
from mixchoice.study.rounds import Focus


class Study:
    """An immutable study, with the keys of the study file as its attributes."""

    __slots__ = ("_study",)
    _study: engine.Study

    def __init__(self, **keys: Any) -> None:
        """As `from_dict`."""
        self._study = plain(self.from_dict(keys))

    @classmethod
    def of(cls, study: engine.Study) -> Self:
        wrapper = cls.__new__(cls)
        wrapper._study = study
        return wrapper

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """A study from the keys of the study file. Raises `InputError`."""
        if isinstance(data, Mapping) and isinstance(rounds := data.get("rounds"), _Rounds):
            # These are the attributes of a study in a later round, which alone do not give its description.
            return cls.of(rounds.study).replace(**data)
        return cls.of(engine.Study.from_dict(data))

    @classmethod
    def model_validate(cls, data: Mapping[str, Any]) -> Self:
        """The class of releases 1.0.0 and 1.1.0 had this from pydantic."""
        return cls.of(engine.Study.model_validate(data))

    @classmethod
    def model_validate_json(cls, text: str | bytes) -> Self:
        """Likewise."""
        return cls.of(engine.Study.model_validate_json(text))

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some top-level keys replaced whole. Raises `InputError`.

        Nothing else follows such a change. `edit_study` also carries the prior, the recipes and the answers over.
        """
        study, keys = without_views(plain(self), changes)
        own = {key: keys.pop(key) for key in ("prior", "tastes") if study.later_rounds and keys.get(key) is not None}
        if own:
            fitted = informed(study.spec)
            study = study.with_round_changed(**{"prior": fitted.prior, "tastes": fitted.tastes, **own})
        return self.of(study.replace(**keys))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return _VIEWS[name](self._study) if name in _VIEWS else getattr(self._study, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *engine.Study.model_fields, *_VIEWS]

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        """Each key with its attribute, so that `dict(study)` has what a script sees."""
        for key in engine.Study.model_fields:
            yield key, getattr(self, key)
        if self._study.later_rounds:
            yield "rounds", self.rounds

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Study | engine.Study) and self._study == plain(other)

    def __hash__(self) -> int:
        return hash(self._study)

    def __repr__(self) -> str:
        return repr(self._study)


class _Rounds(NamedTuple):
    """The `rounds` of release 1.0.0, and the `study` that they belong to."""

    original_prior: Prior | None
    panel: dict[str, Any] | None
    study: engine.Study


def plain(study: Study | engine.Study) -> engine.Study:
    """The study without the views, as the engine wants it."""
    return study._study if isinstance(study, Study) else study


def without_views(study: engine.Study, changes: Mapping[str, Any]) -> tuple[engine.Study, dict[str, Any]]:
    """The study with those changes that are really to its current round, and the rest as the description's keys."""
    keys = dict(changes)
    if not study.later_rounds:
        return study, keys
    keys = {key: value for key, value in keys.items() if key not in _VIEWS or value != _VIEWS[key](study)}
    keys.pop("rounds", None)
    if "earlier" in keys and isinstance(keys["earlier"], Choices):
        keys["earlier"] = keys["earlier"].without_carried()
    if "focus" in keys or "confirm" in keys:
        focus, confirm = keys.pop("focus", None), keys.pop("confirm", None)
        aim = "narrow" if focus else "learn"
        study = study.with_round_changed(aim="confirm" if confirm else aim, focus=focus, confirm=confirm)
    if "panel" in keys:
        study, keys["panel"] = _without_own_panel(study, keys["panel"])
    return study, keys


def _without_own_panel(study: engine.Study, given: Any) -> tuple[engine.Study, Panel]:
    """Part a panel into the round's share and the usual panel. It may have been made from the round's own."""
    usual, shown, own = study.panel, study.round_as_stated.panel, study.later_rounds[-1]
    panel = study.description.replace(panel=given).panel
    if study.confirm is None:
        kept = {
            key: getattr(usual, key) for key in ("respondents", "sets_each") if getattr(panel, key) == getattr(own, key)
        }
        cleared = {key: None for key in ("respondents", "sets_each") if key not in kept}
        return study.with_round_changed(**cleared), panel.replace(**kept)
    if (panel.sets_each, panel.alternatives, panel.task) != (shown.sets_each, shown.alternatives, shown.task):
        return study, panel
    sizes = {key: getattr(usual, key) for key in ("respondents", "sets_each", "alternatives")}
    usual = panel.replace(**sizes, task="pick" if panel.opt_out else usual.task)
    return study.with_round_changed(respondents=panel.respondents), usual


def _fitted(key: str) -> Callable[[engine.Study], Any]:
    return lambda study: getattr(informed(study.spec) if study.later_rounds else study, key)


def _earlier(study: engine.Study) -> Choices:
    """The description's earlier sets, and after them copies of the answers that the current round builds on."""
    record = record_before(study.spec)
    own = record.as_table(each for each in record.answers if each.source is not EARLIER)
    copies = tuple(each.model_copy(update={"carried": True}) for each in own.choices)
    return study.earlier.joined(own.model_copy(update={"choices": copies})) if copies else study.earlier


def _focus(study: engine.Study) -> Focus | None:
    """A round that narrows in starts from the best recipe of the rounds before it."""
    spec = study.round_as_stated
    if spec.aim != "narrow" or spec.focus is not None:
        return spec.focus
    posterior = posterior_of_spec(study.spec.with_stated_prior())
    best = Optimiser(posterior.basis).best(posterior.mean, allowed=Allowed(study.spec))
    return Focus(centre=spec.recipe(best), scale=1.0)


def _rounds(study: engine.Study) -> _Rounds | None:
    if not study.later_rounds:
        return None
    return _Rounds(study.prior, dict(study.panel) if study.confirm else None, study)


_VIEWS: dict[str, Callable[[engine.Study], Any]] = {
    "prior": _fitted("prior"),
    "belief": _fitted("belief"),
    "tastes": _fitted("tastes"),
    "panel": lambda study: study.round_as_stated.panel,
    "earlier": _earlier,
    "confirm": lambda study: study.confirm,
    "focus": _focus,
    "rounds": _rounds,
}
