"""What the prior expects tasters to pick in each set."""

from mixchoice_app.plots.chances import ChancesFigure
from mixchoice_app.plots.design_data import DesignData
from mixchoice_app.plots.plot import Plot
from mixchoice_app.stages.design.results.panes import Panes
from mixchoice_app.stages.design.results.questions import Votes
from mixchoice_app.stages.design.results.selection import LinkedSelection
from mixchoice_app.stages.design.results.tables import LinkedTable, Rows


class ChoicesPage(Panes):
    def __init__(self, selection: LinkedSelection) -> None:
        super().__init__()
        self.table = LinkedTable("Expected choices", selection, of_sets=True)
        self.plot = Plot()
        self.add_panes(self.table, self.plot)
        self.share_out("choices", [5800, 7200])
        selection.link(self.plot)

    def show_votes(self, data: DesignData, votes: Votes) -> None:
        self.table.show_design(data, votes.rows)
        self.plot.show_figure(ChancesFigure(data, votes.chances))

    def show_message(self, text: str) -> None:
        self.table.show_design(None, Rows())
        self.plot.show_message(text)
