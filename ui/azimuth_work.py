"""What the Azimuth tab does in the background."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from qgis.core import QgsFeatureRequest, QgsVectorLayerFeatureSource

from ..errors import Cancelled, PolSeaError
from ..processing_provider import compat
from ..processing_provider.vector_reading import columns_of, file_of, is_plain_text
from ..scenes.table_reading import MOST_ROWS, check_length, read_table
from ..workflows import Monitor, Table
from ..workflows.engine.columns import Columns
from ..workflows.engine.modelling.tilted_ratio import TILTED_WINDS
from ..workflows.engine.monitor import Stage
from ..workflows.engine.table_outputs import write_tables
from ..workflows.plots.overlays import Overlays
from ..workflows.regions.azimuth import Circles, circles
from ..workflows.regions.flight import circular_flight
from .wording import azimuth_wording

MODEL_FREQUENCIES = (0.4, 18.0)  # GHz; beyond them the sea is too rough for GO-SSA's series
_SAME = 1.1  # values of a column within this factor count as one


@dataclass(frozen=True)
class Fitted:
    circles: Circles
    """Those with a fit."""
    wind: float | None
    """This and the frequency are the table's own, if all its rows agree."""
    frequency: float | None
    cautions: Sequence[str]

    def overlays(
        self, spectra: Sequence[str], wind: float | None, frequency: float | None, log: Monitor
    ) -> Overlays:
        return Overlays.of(
            self.circles, spectra, wind or self.wind, frequency or self.frequency, log
        )


def reader_of(layer: Any) -> Callable[[], Table]:
    """It can be called in another thread, and after the layer has gone."""
    path = file_of(layer) if is_plain_text(layer) else ""
    source, fields = QgsVectorLayerFeatureSource(layer), layer.fields()

    def read() -> Table:
        if path:
            return read_table(path)
        request = QgsFeatureRequest().setFlags(compat.NO_GEOMETRY)
        features = list(source.getFeatures(request.setLimit(MOST_ROWS + 1)))
        check_length(len(features), "The table")
        return Table(columns_of(fields, features))

    return read


def fitted(read: Callable[[], Table], unit: str, upwind: float, monitor: Monitor) -> Fitted:
    log = Stage(monitor)
    try:
        columns = Columns(read(), {}, log)
        found = circles(columns, log, unit, upwind=upwind)
    except Cancelled:
        raise
    except PolSeaError as error:
        raise PolSeaError(azimuth_wording(str(error))) from None
    return Fitted(
        {angle: ring for angle, ring in found.items() if any(c.fit for c in ring.values())},
        _single(columns.optional("wind", "wind_speed"), TILTED_WINDS),
        _single(columns.optional("frequency", "frequency_ghz"), MODEL_FREQUENCIES),
        [azimuth_wording(warning) for warning in log.warnings],
    )


def _single(values: Any, limits: tuple[float, float]) -> float | None:
    known = values[np.isfinite(values)]
    if not known.size or not limits[0] <= known.min() <= known.max() <= limits[1]:
        return None
    return round(float(known.mean()), 3) if known.max() <= _SAME * known.min() else None


def flight_file(path: str, monitor: Monitor) -> Iterator[str]:
    tables = {"OUTPUT": circular_flight(monitor=monitor)}
    yield write_tables("circular_flight", {}, {"OUTPUT": path}, lambda: tables, Stage(monitor)).path
