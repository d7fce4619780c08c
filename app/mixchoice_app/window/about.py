"""The About box."""

import platform

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QMessageBox, QWidget

from mixchoice.version import __version__
from mixchoice_app.core import theme


def show_about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About MixChoice")
    box.setIconPixmap(theme.app_icon().pixmap(64))
    box.setText(
        f"<h3>MixChoice {__version__}</h3>"
        "<p>Plans tasting studies of recipes and process settings. It works offline and sends nothing anywhere.</p>"
        "<p>The method is that of Becerra and Goos, <i>Bayesian D- and I-optimal designs for choice experiments "
        "involving mixtures and process variables</i>.</p>"
        f"<p>Built with Python {platform.python_version()} and Qt {qVersion()}, which is used under the "
        "GNU Lesser General Public License.</p>"
    )
    box.open()
