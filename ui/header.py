"""The dock's top rows: the scene and the polygons, with the buttons to open, pick and draw."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QSizePolicy, QToolButton

from .map_tools import DrawTool, PickTool
from .opening import Opener


def header(scene: Any, opener: Opener, polygons: Any, pick: PickTool, draw: DrawTool) -> Any:
    grid = QGridLayout()
    grid.addWidget(QLabel("Scene"), 0, 0)
    grid.addWidget(scene, 0, 1, 1, 2)
    grid.addWidget(_open_button(opener), 0, 3)
    grid.addWidget(QLabel("Polygons"), 1, 0)
    grid.addWidget(polygons, 1, 1)
    grid.addWidget(_tool_button(pick, "Pick", "/mActionSelect.svg"), 1, 2)
    grid.addWidget(_tool_button(draw, "Draw", "/mActionCapturePolygon.svg"), 1, 3)
    grid.setColumnStretch(1, 1)
    return grid


def _open_button(opener: Opener) -> Any:
    button = QToolButton()
    button.setText("Open…")
    button.setToolTip("Open a radar product")
    button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    button.clicked.connect(opener.ask)
    return button


def _tool_button(tool: PickTool | DrawTool, text: str, icon: str) -> Any:
    button, canvas = QToolButton(), tool.canvas()
    button.setText(text)
    button.setIcon(QgsApplication.getThemeIcon(icon))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setToolTip(tool.hint)
    button.setCheckable(True)
    button.clicked.connect(lambda on: (canvas.setMapTool if on else canvas.unsetMapTool)(tool))
    tool.setButton(button)
    return button
