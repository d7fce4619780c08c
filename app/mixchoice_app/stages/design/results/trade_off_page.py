"""What is lost with less to make: a search under each of several caps, plotted as it comes in."""

import re
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QProgressBar, QPushButton, QVBoxLayout, QWidget

from mixchoice.advice.trade_off import CapKey, Capped, search_capped, suggest_caps, with_cap
from mixchoice.errors import InputError
from mixchoice.study.spec import Spec
from mixchoice.text import counted, percent
from mixchoice.wording.design_summary import Workload
from mixchoice_app.core import theme
from mixchoice_app.core.document import Document
from mixchoice_app.core.workers import Runner
from mixchoice_app.plots.figure import Axis
from mixchoice_app.plots.lines import LineFigure, ReferenceLine, Series
from mixchoice_app.plots.plot import OptionList, Plot
from mixchoice_app.stages.design.results.design_bar import apply_with_schedule
from mixchoice_app.stages.design.results.panes import Panes
from mixchoice_app.stages.design.results.tables import Rows, RowsView
from mixchoice_app.widgets.notice import Notice
from mixchoice_app.widgets.text import PlainLabel

_MOST_CAPS = 12
_INVITATION = "What do you lose if you make less? Press Work it out to search under each cap."
_NOUNS: dict[CapKey, str] = {"max_products": "product", "max_mixtures": "mixture", "max_settings": "setting"}


class TradeOffPage(QWidget):
    """The first search has no cap, and is the yardstick. Results last until the study is edited in some other way."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._key: CapKey = "max_products"
        self._subject: tuple[Spec, CapKey] | None = None
        self._spec: Spec | None = None
        self.found: dict[int | None, Capped] = {}
        self._queue: list[int | None] = []
        self._total = 0
        self._suggester, self._runner = Runner(self), Runner(self)
        self._suggester.succeeded.connect(self._on_suggestion)
        self._suggester.failed.connect(self._on_refusal)
        self._runner.succeeded.connect(self._on_found)
        self._runner.failed.connect(self._on_refusal)
        self._runner.progressed.connect(self._on_progress)
        self._build()
        self._runner.busy_changed.connect(self._draw)

    def _build(self) -> None:
        self.caps = QLineEdit()
        self.caps.setAccessibleName("Caps to try")
        self.caps.setFixedWidth(220)
        self.caps.returnPressed.connect(self.start)
        label = PlainLabel("At m&ost")
        label.setBuddy(self.caps)
        self.kind = OptionList("What to cap", 10)
        self.kind.setFixedWidth(130)
        self.kind.activated.connect(self._on_kind)
        self.effort = OptionList("Effort of each search", 12)
        self.effort.offer([("Quick searches", "quick"), ("Standard searches", "standard")])
        self.effort.setFixedWidth(170)
        self.run = QPushButton("&Work it out")
        self.run.setFixedWidth(self.run.sizeHint().width())
        self.run.clicked.connect(self._toggle)
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setAccessibleName("Progress of the searches")
        self._status = theme.styled(PlainLabel(), "muted")
        self.notice = Notice()
        self.table, self.adopt_button = RowsView("What each cap costs"), QPushButton("&Use the selected design")
        self.table.setSelectionMode(RowsView.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._on_row)
        self.table.activated.connect(self._adopt_row)
        self.adopt_button.clicked.connect(self._adopt_row)
        self.efficiency, self.respondents = Plot(), Plot()
        controls = QHBoxLayout()
        for widget, stretch in (
            (label, 0),
            (self.caps, 0),
            (self.kind, 0),
            (self.effort, 0),
            (self.run, 0),
            (self._bar, 2),
            (self._status, 3),
        ):
            controls.addWidget(widget, stretch)
        self._side = QWidget()
        side = QVBoxLayout(self._side)
        side.setContentsMargins(0, 0, 0, 0)
        side.addWidget(self.table)
        side.addWidget(self.adopt_button)
        self._panes = Panes()
        self._panes.add_panes(self._side, self.efficiency, self.respondents)
        self._panes.share_out("trade-off", [4800, 4100, 4100])
        for plot in (self.efficiency, self.respondents):
            plot.picked.connect(self._on_pick)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(controls)
        layout.addWidget(self.notice)
        layout.addWidget(self._panes, 1)
        self._draw()

    @property
    def busy(self) -> bool:
        return self._runner.busy or self._suggester.busy

    def refresh(self) -> None:
        """Start afresh if the study has changed in more than the cap that is being tried."""
        study = self._document.study
        keys = list(_NOUNS) if study.process_variables else ["max_products"]
        self.kind.offer([(f"{noun}s", key) for key, noun in _NOUNS.items() if key in keys])
        self.kind.show()
        self._key = key = self.kind.currentData()
        subject = with_cap(study.spec, None, key).replace(title=""), key
        if subject != self._subject:
            self.notice.info("The study has been edited, so the earlier figures no longer hold." if self.found else "")
            self._subject, self.found = subject, {}
            self.stop()
            self._suggester.start(lambda _: suggest_caps(study.spec, key))
        else:
            self._mark()

    def start(self) -> None:
        """Search under each cap that has no result yet."""
        if self._runner.busy:
            return
        words = re.split(r"[,;\s]+", self.caps.text().strip(",; "))
        if not all(re.fullmatch("[1-9][0-9]{0,4}", word) for word in words) or len(words) > _MOST_CAPS:
            self.notice.error(f"Type up to {_MOST_CAPS} whole numbers of {self._noun}s, such as 12, 16, 20.")
            return
        study = self._document.study
        self._spec = study.spec.replace(search=study.spec.search.replace(effort=self.effort.currentData()))
        caps = [None, *sorted(set(map(int, words)))]
        self.found = {cap: each for cap, each in self.found.items() if each.design.spec.search == self._spec.search}
        self._queue = [cap for cap in caps if cap not in self.found]
        self._total = len(self._queue)
        self.notice.clear()
        self._next()

    def stop(self) -> None:
        """Keep what has been found."""
        self._queue = []
        self._runner.cancel()
        self._draw()

    def adopt(self, cap: int | None) -> None:
        """Make that design the current one, and its cap the study's."""
        study, design = self._document.study, self.found[cap].design
        study = study.with_caps(**{self._key: cap})
        same = [
            index
            for index, each in enumerate(study.designs)
            if (each.sets, each.products, each.spec) == (design.sets, design.products, design.spec.as_stated())
        ]
        study = study.replace(current_design=same[0]) if same else study.with_design(design)
        apply_with_schedule(self, self._document, study, "adopt the design")

    @property
    def _noun(self) -> str:
        return _NOUNS[self._key]

    def _on_kind(self) -> None:
        if self.kind.currentData() != self._key:
            self.found = {}
            self.caps.setModified(False)
            self.refresh()

    def _toggle(self) -> None:
        if self._runner.busy:
            self.stop()
        else:
            self.start()

    def _next(self) -> None:
        if self._queue and self._spec is not None:
            self._runner.start(partial(search_capped, self._spec, self._queue[0], key=self._key))
            self._on_progress(0)
        self._draw()

    def _on_suggestion(self, caps: list[int]) -> None:
        if not self.caps.isModified():
            self.caps.setText(", ".join(map(str, caps)))

    def _on_progress(self, fraction: float) -> None:
        done = self._total - len(self._queue)
        self._bar.setValue(round(1000 * (done + fraction) / self._total))
        cap = "no cap" if self._queue[0] is None else f"at most {counted(self._queue[0], self._noun)}"
        self._status.setText(f"Search {done + 1} of {self._total}: {cap}")

    def _on_found(self, capped: Capped) -> None:
        self.found[self._queue.pop(0)] = capped
        self._next()

    def _on_refusal(self, error: InputError) -> None:
        self.notice.error(str(error))
        if self.sender() is self._runner:
            # One cap that is too low need not hold up the others, but without the yardstick none can be judged.
            self._queue = self._queue[1:] if None in self.found else []
            self._next()

    def _ordered(self) -> list[Capped]:
        return sorted(self.found.values(), key=lambda each: (each.cap is None, each.cap))

    def _draw(self) -> None:
        running = self._runner.busy
        self.run.setText("St&op" if running else "&Work it out")
        self._bar.setVisible(running)
        self.effort.setEnabled(not running)
        if not running:
            self._status.setText("Click a point to use its design. Your cap is ringed." if len(self.found) > 1 else "")
        self._side.setVisible(bool(self.found))
        self.respondents.setVisible(bool(self.found))
        if not self.found:
            self._panes.restore()
            self.efficiency.show_message("Searching without a cap, to have a yardstick…" if running else _INVITATION)
            return
        reference, ordered = self.found[None], self._ordered()
        counts = 3 if self._document.study.process_variables else 1
        cells = [
            [
                str(each.cap or "None"),
                *map(str, Workload.of(each.design)[:counts]),
                percent(each.efficiency(reference), 0),
                str(each.extra_respondents(reference)),
            ]
            for each in ordered
        ]
        headings = ["Cap", *("Products", "Mixtures", "Settings")[:counts], "Efficiency", "Extra tasters"]
        self.table.show_rows(Rows(headings, cells))
        self.adopt_button.setEnabled(False)
        uncapped = Workload.of(reference.design)[list(_NOUNS).index(self._key)]
        capped = ordered[:-1]
        caps = [each.cap or 0 for each in capped]
        span = [*caps, *filter(None, self._queue)] or [uncapped]
        pad = max(0.08 * (max(span) - min(span)), 1)
        x = Axis(f"Most {self._noun}s allowed", (min(span) - pad, max(span) + pad), ticks=span)
        tips = [
            f"{cap} {self._noun}s: {share} efficient, or {extra} more tasters\nClick to use this design"
            for cap, *_, share, extra in cells[:-1]
        ]
        shares = Series(caps, [100 * each.efficiency(reference) for each in capped], markers=True, tips=tips)
        extras = Series(caps, [each.extra_respondents(reference) for each in capped], markers=True, tips=tips)
        no_cap = ReferenceLine(y=100, label=f"No cap: {counted(uncapped, self._noun)}")
        y = Axis("Efficiency (%)", (0, 1.1 * max(100, *shares.y, 0)))
        self.efficiency.show_figure(LineFigure("Efficiency against the cap", x, y, [shares], [no_cap]))
        y = Axis(f"Tasters beyond your {reference.design.spec.panel.respondents:,}", (0, 1.1 * max(5, *extras.y, 0)))
        self.respondents.show_figure(LineFigure("Tasters to make up for it", x, y, [extras]))
        self._mark()

    def _mark(self) -> None:
        """Ring the study's own cap."""
        caps, own = [each.cap for each in self._ordered()], getattr(self._document.study.spec.lab, self._key)
        for plot in (self.efficiency, self.respondents):
            plot.highlight((0, caps.index(own)) if own in caps else None)

    def _on_row(self) -> None:
        self.adopt_button.setEnabled(bool(len(self.table.selected_rows())))

    def _adopt_row(self) -> None:
        for row in self.table.selected_rows():
            self.adopt(self._ordered()[row].cap)

    def _on_pick(self, value: tuple[int, int] | None) -> None:
        if value is not None:
            self.adopt(self._ordered()[value[1]].cap)
