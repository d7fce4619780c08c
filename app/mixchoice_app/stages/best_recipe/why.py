"""Why products won or lost: the just-about-right answers, and the tasters' comments."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from mixchoice.arrays import Floats
from mixchoice.recipe.attributes import comments_by_product
from mixchoice.recipe.findings import Findings
from mixchoice.wording.attributes import attribute_sentences, leading_recipes, say_in_the_best
from mixchoice_app.core import theme
from mixchoice_app.plots.attributes import attributes_figure
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.stages.best_recipe.tabs import Tab
from mixchoice_app.widgets.text import Hint, LeadLabel, PlainLabel

_PLOT_HEADER = 40


class WhyTab(Tab):
    """`subject` is the recipe that the sentences are about."""

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self._recipes: dict[str, Floats] = {}
        self.subject, self.plot = OptionList("The recipe that the sentences are about", 18), Plot()
        self.subject.activated.connect(self._show_sentences)
        self.sentences, self.comments, self.say = _Sentences(), _Sentences(), Hint()
        self._comments_heading = theme.styled(PlainLabel("Comments"), "heading")
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addWidget(self.subject, 0, Qt.AlignmentFlag.AlignLeft)
        for widget in (self.sentences, self.say, self.plot, self._comments_heading, self.comments):
            layout.addWidget(widget)
        layout.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setAccessibleName("What the tasters said")
        scroll.setWidget(body)
        self.column.addWidget(scroll)

    def show_findings(self, findings: Findings) -> None:
        self._findings = findings
        leading = leading_recipes(findings, findings.assessment.real)
        tasted = {each.label: each.real for each in findings.products if each.real is not None}
        self._recipes = leading | tasted
        self.subject.offer([(name, name) for name in self._recipes])
        self._show_sentences()
        self.say.setText(say_in_the_best(findings))
        figure = attributes_figure(findings, leading)
        for widget in (self.subject, self.sentences, self.say, self.plot):
            widget.setVisible(figure is not None)
        if figure is not None:
            self.plot.show_figure(figure)
            self.plot.setFixedHeight(_PLOT_HEADER + figure.height)
        comments = comments_by_product(findings)
        self._comments_heading.setVisible(bool(comments))
        self.comments.show_texts({label: " ".join(f"“{each}”" for each in own) for label, own in comments.items()})

    def _show_sentences(self) -> None:
        if self._findings is not None:
            self.sentences.show_texts(attribute_sentences(self._findings, self._recipes[self.subject.currentData()]))


class _Sentences(QWidget):
    """Paragraphs that each start with a name in bold."""

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[LeadLabel] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def show_texts(self, texts: dict[str, str]) -> None:
        for label in self.labels:
            label.hide()
            label.deleteLater()
        self.labels = [LeadLabel(f"{name}:", text) for name, text in texts.items()]
        for label in self.labels:
            self._column.addWidget(label)
