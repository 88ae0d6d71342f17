"""PR and β1 with and without the noise filter: Fig. 10 and Table IV of Makhoul et al."""

from __future__ import annotations

from ...figures import Axis, Figure, Series, span
from ...scenes.layout import INCIDENCE
from .common import NO_GEOMETRY, NO_RANGE, Patches, View, bragg_line, range_of, unavailable

_FILTERED = "noise filter"
_NO_FILTER = "The noise filter needs quad-pol single-look data, with HV and VH apart."


def filtered_ratio(patches: Patches, view: View) -> Figure:
    key, title = "pr_filtered", "Polarisation ratio and the noise filter"
    if not any("pr_filtered_db" in patch.survey.profile for patch in patches):
        return unavailable(key, title, _NO_FILTER)
    if (along := range_of(patches)) is None:
        return unavailable(key, title, NO_RANGE)
    (name, x), plan = along, patches[0].survey.plan
    before = "floor subtracted" if plan.noisy else "as measured"
    series = _points(patches, name, {"pr_db": before, "pr_filtered_db": _FILTERED})
    if name == INCIDENCE and plan.permittivity is not None:
        series.append(bragg_line(x, plan.permittivity))
    y = Axis("VV/HH", "dB", span([s.y for s in series], least=2))
    return Figure(key, title, x, y, series, note="The filter takes off the fourth eigenvalue.")


def filtered_roughness(patches: Patches, view: View) -> Figure:
    key, title = "beta1_filtered", "Roughness β1 and the noise filter"
    if not any("pr_filtered_db" in patch.survey.profile for patch in patches):
        return unavailable(key, title, _NO_FILTER)
    if (along := range_of(patches)) is None or key not in patches[0].survey.profile:
        return unavailable(key, title, NO_GEOMETRY)
    roles = {"beta1_xbragg": "as measured", "beta1_x2bragg": "floor subtracted", key: _FILTERED}
    if not patches[0].survey.plan.noisy:
        del roles["beta1_x2bragg"]
    series = _points(patches, along[0], roles)
    y = Axis("β1", "°", span([s.y for s in series], least=10))
    note = "By the PR fit. Noise that is left in passes for roughness."
    return Figure(key, title, along[1], y, series, note=note)


def _points(patches: Patches, along: str, roles: dict[str, str]) -> list[Series]:
    return [
        patch.points(
            patch.along_range(along),
            patch.along_range(name),
            role,
            hollow=role != _FILTERED,
            marker="triangle" if role == "as measured" else "circle",
        )
        for patch in patches
        for name, role in roles.items()
    ]
