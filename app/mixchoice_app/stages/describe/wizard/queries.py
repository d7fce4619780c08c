"""Asking what an edit means, and warning of what it does to the answers."""

from PySide6.QtWidgets import QWidget

from mixchoice.editing.apply import apply, dropped_recipes, stranded
from mixchoice.editing.form.draft import Draft
from mixchoice.editing.form.following import edit_of
from mixchoice.editing.form.queries import open_queries, reference_query
from mixchoice.editing.reference import was_tasted_otherwise
from mixchoice.errors import InputError
from mixchoice.study.spec import Spec
from mixchoice.study.study import Study
from mixchoice.study.value import Recipe
from mixchoice.text import listing
from mixchoice_app.widgets.messages import choose, confirm, show_error

_STRANDED = (
    "After this change, some answers stay in the study but cannot be used to find the best recipe: {}.\n\n"
    "To have both, cancel, save the study under a new name, and change that copy."
)
_NEW_REFERENCE = "Today's recipe is no longer the one that was tasted. Those cups will count as the former recipe."


def ask_queries(parent: QWidget, draft: Draft, study: Study) -> bool:
    """Put the user's answers on new names and units into the draft. Returns False if they cancel."""
    while queries := open_queries(draft, study):
        first, names = queries[0], [each for each in queries if each.about == "name"]
        text, answers = first.text, list(first.answers)
        if len(names) > 2:
            text += f"\n\nYou have also typed {listing(each.change for each in names[1:])}."
            answers.append(f"All {len(names)} are only renamed")
        if (choice := choose(parent, parent.windowTitle(), text, answers, default=None)) is None:
            return False
        for each in names if choice == 2 else [first]:
            draft.say_correction(each.about, each.key, choice != 1)
    return True


def agreed_edit(parent: QWidget, draft: Draft, study: Study, spec: Spec, formerly: Recipe) -> Study | None:
    """The study with this description, or None if the user cancels or the edit cannot be made."""
    edit = edit_of(draft, formerly)
    try:
        edited = apply(study, spec, edit)
    except InputError as error:
        show_error(parent, parent.windowTitle(), str(error))
        return None
    former, warnings = edit.followed(study.description), dropped_recipes(study, edited)
    if query := reference_query(draft, former, edited):
        if (choice := choose(parent, parent.windowTitle(), query.text, query.answers, default=None)) is None:
            return None
        draft.say_correction(query.about, query.key, choice == 0)
        edited = apply(study, spec, edit_of(draft, formerly))
    elif was_tasted_otherwise(edited, former):
        warnings.append(_NEW_REFERENCE)
    if unusable := stranded(study, edited):
        warnings.append(_STRANDED.format(listing(unusable)))
    if warnings and not confirm(parent, parent.windowTitle(), "\n\n".join(warnings), "Change it anyway"):
        return None
    return edited
