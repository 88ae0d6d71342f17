"""The figures of docs/ships.md. Those on real data need POLSEA_TEST_DATA."""

from __future__ import annotations

import logging
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from scipy.ndimage import gaussian_filter

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))

import oversampled
import ship_cases as cases
from checkout import import_polsea
from helpers import slc_bands, write

SHAPE = (2048, 2048)
RATES = (1e-4, 1e-5, 1e-6)
RIM = 8
FLEET = [(row, column) for row in range(50, 1000, 100) for column in range(50, 1000, 100)]


def run(scene: str, **settings: Any) -> Any:
    from polsea.workflows import detectships

    return detectships(scene, "ships.csv", **settings)


def table(heads: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    heads = list(heads)
    print(f"\n| {' | '.join(map(str, heads))} |\n{'|---' * len(heads)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def rates(name: str, power: np.ndarray, looks: float, asked: Iterable[float]) -> list[str]:
    scene, row = cases.scene(power, looks), [name]
    for pfa in asked:
        counts = run(scene, pfa=pfa).counts
        row.append(f"{counts['above'] / (counts['valid'] - counts['untested']) / pfa:.1f}")
    return row


def rates_inside(name: str, power: np.ndarray, looks: float) -> list[str]:
    scene, row = cases.scene(power, looks), [f"{name}, without the outermost {RIM} pixels"]
    for pfa in RATES:
        run(scene, pfa=pfa, mask="mask.tif")
        above = gdal.Open("mask.tif").ReadAsArray()[RIM:-RIM, RIM:-RIM]
        row.append(f"{np.mean(above == 1) / pfa:.1f}")
    return row


def simulated_rates() -> Iterator[list[str]]:
    for sea in simulated_seas():
        yield rates(*sea, RATES)
        if "calm" in sea[0]:
            yield rates_inside(*sea)


def simulated_seas() -> Iterator[tuple[str, np.ndarray, float]]:
    random = np.random.default_rng(0)
    textures = {
        "Speckle alone": lambda: np.ones(SHAPE),
        "K, ν = 4, texture of 4 pixels": lambda: oversampled.texture(random, SHAPE, 4),
        "K, ν = 1, texture of 6 pixels": lambda: oversampled.texture(random, SHAPE, 1, 6),
        "K, ν = 2, SNR 0 dB": lambda: 1 + oversampled.texture(random, SHAPE, 2, 2),
        "Pareto texture, shape 5": lambda: cases.pareto_texture(random, SHAPE),
        "Tilted facets, HH at 35°": lambda: cases.facet_texture(random, SHAPE, 35),
        "Tilted facets, HH at 45°": lambda: cases.facet_texture(random, SHAPE, 45),
    }
    for name, texture in textures.items():
        yield name, cases.single_look(random, texture()), 1
    speckle = oversampled.detected(random, np.full(SHAPE, 0.03))
    windy = gaussian_filter((cases.smooth_field(random, SHAPE, 40) > -0.3) * 0.9 + 0.1, 3)
    yield "4.4 looks", speckle, 4.4
    yield "4.4 looks, K, ν = 2", speckle * oversampled.texture(random, SHAPE, 2, 3), 4.4
    yield "4.4 looks, a front of 6 dB", speckle * np.where(np.arange(SHAPE[1]) > 900, 1, 0.25), 4.4
    yield "4.4 looks, calm patches of −10 dB", speckle * windy, 4.4
    yield "4.4 looks, 90% of it noise, subtracted", speckle - 0.027, 4.4


def labelled_ships(data: Path) -> Iterator[list[object]]:
    def scored(chips: Iterable[tuple[np.ndarray, np.ndarray]]) -> list[object]:
        return list(sum(cases.score(run(cases.scene(z, pixel=3)), ships) for z, ships in chips))

    yield ["HRSID, 13 offshore chips", *scored(cases.hrsid_offshore(data))]
    for name in ("P0135", "P0123", "P0094"):
        yield [f"HRSID {name}", *scored([cases.hrsid_harbour(data, name)])]
    power, ships, _ = cases.west_hinder(data)
    crowd, grid = cases.west_hinder_crowd(data)
    for name, image, fleet in (("West Hinder", power, ships), ("Its crowd", crowd, grid)):
        result = run(cases.scene(image, 4.4))
        yield [
            name,
            (cases.found(result, fleet, 8) > 0).sum(),
            len(fleet),
            result.counts["targets"],
        ]


def fronts() -> Iterator[list[object]]:
    for step in (3, 6, 10):
        row: list[object] = [f"{step} dB"]
        for gap in (10, 15, 20, 40):
            power, ships = cases.front_with_ships(np.random.default_rng(gap), step, gap)
            row.append(cases.found(run(cases.scene(power, 4.4)), ships, 4).sum())
        yield row


def faintest(scene_with: Any, channels: Iterable[str]) -> list[str]:
    """The contrast in dB at which half of the ships are found, by bisection."""
    found = []
    for channel in channels:
        contrast, stride = 4.0, 8.0
        for _ in range(7):
            result = run(scene_with(10 ** (contrast / 10)), channel=channel, min_pixels=1)
            contrast += stride if (cases.found(result, FLEET, 2) > 0).mean() < 0.5 else -stride
            stride /= 2
        found.append(f"{contrast:.1f}")
    return found


def whitening_gains() -> Iterator[list[str]]:
    """Ships of 2×2 pixels. Their contrast is their VV over the sea's."""
    random, shape = np.random.default_rng(1), (1000, 1000)
    on_ship = np.zeros(shape, np.float32)
    for row, column in FLEET:
        on_ship[row : row + 2, column : column + 2] = 1
    common, other, cross, *ship = oversampled.white(random, 6, *shape)
    sea = 0.1 * np.array([0.7 * (0.9 * common + 0.19**0.5 * other), 0.14 * cross, common])
    hulls = 0.1 * on_ship * np.array(ship) * np.float32([1, 0.1**0.5, 1])[:, None, None]

    def quad(contrast: float) -> str:
        hh, hv, vv = sea + contrast**0.5 * hulls
        return write("q.tif", slc_bands({"HH": hh, "HV": hv, "VH": hv, "VV": vv}))

    yield ["Quad-pol, one look", *faintest(quad, ("VV", "HV", "automatic", "all"))]
    speckle = 0.01 * random.gamma(4.4, 1 / 4.4, (2, *shape))
    for name, water in (("as clear as", 0.1), ("5 dB clearer than", 0.1 / 10**0.5)):

        def dual(contrast: float, water: float = water) -> str:
            vv, vh = 1 + contrast * on_ship, water + 0.1 * contrast * on_ship
            bands = {"sigma0_VV": vv * speckle[0], "sigma0_VH": vh * speckle[1]}
            return write("d.tif", bands, {"LOOKS": 4.4})

        title = f"VV and VH, 4.4 looks, ships in VH {name} in VV"
        yield [title, *faintest(dual, ("VV", "VH", "automatic", "all"))]


def main() -> None:
    import_polsea()
    logging.disable()
    table(["Sea", *RATES], simulated_rates())
    table(["Front", "10 pixels", 15, 20, 40], fronts())
    table(["Input", "VV", "Cross-pol", "automatic", "all"], whitening_gains())
    if data := os.environ.get("POLSEA_TEST_DATA"):
        asked, seas = (1e-2, 1e-3, 1e-4), cases.real_seas(Path(data))
        table(["Sea", *asked], (rates(name, *sea, asked) for name, sea in seas.items()))
        table(["Images", "Found", "Ships", "Targets"], labelled_ships(Path(data)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
