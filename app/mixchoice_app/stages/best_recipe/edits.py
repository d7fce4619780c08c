"""The changes that the Best recipe stage makes to the study."""

from PySide6.QtWidgets import QInputDialog, QWidget

from mixchoice.arrays import Floats
from mixchoice.editing.apply import as_tasted
from mixchoice.errors import InputError
from mixchoice.recipe.findings import Findings
from mixchoice.study.answers import all_sheets, with_sheet
from mixchoice.study.brief import NamedRecipe
from mixchoice.text import listing
from mixchoice_app.core.document import Document
from mixchoice_app.widgets.messages import confirm, show_error

_LEAVE_OUT = (
    "Leave out sheets {}? The result already gives them little weight. Their answers stay in the study, and the "
    "Answers stage can bring a sheet back."
)


class ResultEdits:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self._document, self._parent = document, parent

    def keep(self, real: Floats, proposed_name: str = "") -> None:
        """Ask for a name, and keep a real product (columns,) under it."""
        name, accepted = QInputDialog.getText(self._parent, "Keep this recipe", "Its name", text=proposed_name)
        study = self._document.study
        try:
            if accepted:
                self._document.apply(study.keeping(name, study.recipe(real)), "keep the recipe")
        except InputError as error:
            show_error(self._parent, "Keep this recipe", str(error))

    def forget(self, recipe: NamedRecipe | None) -> None:
        study = self._document.study
        self._document.apply(study.replace(kept=[each for each in study.kept if each != recipe]), "forget the recipe")

    def set_brief(self, limits: list[dict[str, object]]) -> None:
        """Raises `InputError`."""
        study = self._document.study
        limited = study.replace(brief=limits)
        if limited.brief != study.brief:
            self._document.apply(limited, "change the limits")

    def leave_out_careless(self, findings: Findings) -> None:
        study, tasters = self._document.study, [each for each in findings.evidence.careless if each.sheets]
        names = listing(each.respondent for each in tasters)
        if confirm(self._parent, "Leave out sheets", _LEAVE_OUT.format(names), "Leave them out"):
            for taster in tasters:
                for run, sheet in taster.sheets:
                    study = with_sheet(study, run, sheet, left_out=True)
            self._document.apply(study, "leave out the sheets")

    @property
    def last_tasted(self) -> int | None:
        """The index of the latest design with answers."""
        study = self._document.study
        return max((each.design for each in all_sheets(study) if each.of(study).has_answers), default=None)

    def restore_as_tasted(self) -> None:
        if (index := self.last_tasted) is not None:
            self._document.apply(as_tasted(self._document.study, index), "go back to the study as it was tasted")
