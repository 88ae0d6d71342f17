"""Calibration, noise, incidence and position of each product, worked out by hand."""

import re
import shutil
import struct
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import products
import pytest
from helpers import assert_same, decibels, metadata_of, read
from osgeo import gdal
from products import DN, edit, metres_between, position

from polsea import workflows
from polsea.scenes.readers import open_scene
from polsea.scenes.tiling import Rect
from polsea.workflows import PolSeaError


def calibrated(source, subset=None, **options):
    result = workflows.calibrate(source, "out.tif", subset=subset, **options)
    bands = read(result)
    samples = {
        name[2:]: bands[name] + 1j * bands["q" + name[1:]] for name in bands if name[:2] == "i_"
    }
    return {**bands, **samples, "warnings": " ".join(result.warnings), **metadata_of(result)}


@pytest.mark.parametrize("side", [1, 100])
def test_terrasar_at_the_annotated_centre(data, side):
    folder, half = products.terrasar_ssc(data), side // 2
    scene = calibrated(folder, (5092 - half, 11679 - half, side, side))
    gain = 1.18763378648644931e-05 * np.sin(np.radians(33.7096977))
    root = ElementTree.parse(next(folder.glob("*.xml")))
    for channel, table in zip(("HH", "VV"), root.findall("noise")):
        assert decibels(abs(scene[channel][half, half] / DN[channel]) ** 2 / gain) == pytest.approx(
            0, abs=0.01
        )
        assert np.angle(scene[channel][half, half] / DN[channel]) == pytest.approx(0, abs=1e-6)
        middle = table.findall("imageNoise/noiseEstimate")[2]
        delay = 4.03946724826533682e-03 - float(middle.findtext("referencePoint"))
        noise = gain * sum(
            float(c.text) * delay**n for n, c in enumerate(middle.findall("coefficient"))
        )
        assert decibels(scene[f"nesz_{channel}"][half, half] / noise) == pytest.approx(0, abs=0.05)
    assert scene["incidence"][half, half] == pytest.approx(33.7097, abs=0.03)
    # The annotated centre lies on the terrain, 50 m up, and the sea towards the track from it.
    centre = products.at_sea_level((111.82774419, -2.71669522), 50, 33.71, 281.14)
    assert metres_between(position("out.tif", half, half), centre) < 30
    assert (scene["FREQUENCY_GHZ"], scene["SENSOR"], scene["LOOKS"]) == ("9.65", "TSX-1", "1")
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(191.14 + 90, abs=0.3)


def test_cosar_lines_keep_their_valid_samples_and_no_others(data):
    scene = calibrated(products.terrasar_ssc(data, valid=(3, 10288)), (0, 11599, 10288, 2))
    assert np.isnan(scene["HH"][0]).all()
    np.testing.assert_array_equal(np.isfinite(scene["HH"][1]), np.arange(10288) >= 2)
    theirs = gdal.Open("tsx/IMAGEDATA/IMAGE_HH_SRA_stripFar_008.cos").ReadAsArray(5, 11600, 1, 1)
    assert theirs.item() == DN["HH"]


@pytest.mark.parametrize("corrected", [True, False])
def test_terrasar_mgd_with_far_range_first(data, corrected):
    folder = products.copy(data / "tsx-metadata/UPSALA_GLACIER", "mgd")
    (folder / "IMAGEDATA").mkdir()
    image = folder / "IMAGEDATA/IMAGE_HH_SRA_strip_012.tif"
    products.sparse_tiff(image, 27365, 45519, gdal.GDT_UInt16, [22759], [200])
    if not corrected:
        edit(folder / "TSX1_SAR__MGD.xml", "<noiseCorrectedFlag>true", "<noiseCorrectedFlag>false")
    scene = calibrated(image, (0, 22759, 27365, 1))
    gain = 1.00451557344373863e-05 * np.sin(np.radians(40.96112))
    assert decibels(scene["sigma0_HH"][0, 13683] / (200**2 * gain)) == pytest.approx(0, abs=0.01)
    assert scene["incidence"][0, [100, 26000]] == pytest.approx([42.3, 39.8], abs=0.06)
    assert ("nesz_HH" in scene) != corrected
    if not corrected:
        middle = ElementTree.parse(folder / "TSX1_SAR__MGD.xml").findall(".//noiseEstimate")[2]
        level = float(middle.findtext("coefficient"))
        assert decibels(scene["nesz_HH"][0, 13683] / (level * gain)) == pytest.approx(0, abs=0.05)
    assert "GEOREF.xml is missing" in scene["warnings"]
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(286.3, abs=1.5)


def test_radarsat_slc(data):
    folder = products.radarsat(data)
    scene = calibrated(folder / "imagery_VH.tif", (0, 0, 2822, 2))
    gains = np.array(
        ElementTree.parse(folder / "lutSigma.xml").findtext("gains").split(), dtype=float
    )
    for channel, value in DN.items():
        np.testing.assert_allclose(scene[channel][0], value / gains, rtol=1e-6)
    assert scene["incidence"][0, [0, -1]] == pytest.approx([29.82, 28.03], abs=0.005)
    height = float(
        ElementTree.parse(folder / "product.xml").findtext(".//{*}imageTiePoint//{*}height")
    )
    corner = products.at_sea_level((-97.58568321, 49.40392521), height, 29.82, 281.5)
    assert metres_between(position("out.tif", 0, 0), corner) < 15
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(282, abs=3)
    # The β0 table, which the reader does not use, shows whether the noise runs the right way.
    beta = ElementTree.parse(folder / "product.xml").findtext(".//{*}noiseLevelValues").split()
    expected = np.array(beta, dtype=float) + decibels(
        np.sin(np.radians(scene["incidence"][0, 8::29]))
    )
    np.testing.assert_allclose(decibels(scene["nesz_HV"][0, 8::29]), expected, atol=0.005)


def test_radarsat_detected(data):
    scene = calibrated(products.radarsat(data, detected=True), (0, 19, 1, 2))
    assert scene["sigma0_HH"][0, 0] == pytest.approx((500**2 + 1000) / 5226.441, rel=1e-6)
    assert np.isnan(scene["sigma0_HH"][1, 0])


@pytest.mark.parametrize("kind", ["mlc", "grd"])
def test_uavsar_matrices_get_their_factors(data, kind):
    scene = calibrated(products.uavsar(data, kind), (0, 0, 2, 2))
    expected = {
        "C11": 0.04,
        "C22": 0.004,
        "C33": 0.09,
        "C12_imag": 0.001 * 2**0.5,
        "C13_imag": 0.04,
        "C23_real": 0.003 * 2**0.5,
    }
    assert_same({name: scene[name] for name in expected}, expected, rtol=1e-6)
    assert (scene["LOOKS"], scene["ACQUIRED"]) == ("36", "2010-01-14T19:35:51Z")
    # That of the peg point, from which the meridians turn a little towards this corner.
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(325.24, abs=0.4)
    assert float(scene["FREQUENCY_GHZ"]) == pytest.approx(1.2575, abs=1e-4)
    if kind == "grd":
        assert position("out.tif", 0, 0) == pytest.approx((-122.35584324, 38.51580324), abs=1e-8)


def test_uavsar_geometry(data):
    folder = products.uavsar(data, "slc")
    scene = calibrated(folder, (0, 0, 9900, 1))
    assert scene["VH"][0, 0] == DN["VH"]
    flat_earth = np.degrees(
        np.arccos((12495.79 - 105.01) / (13149.39 + np.array([0, 9899]) * 1.665514))
    )
    assert scene["incidence"][0, [0, -1]] - flat_earth == pytest.approx([0.02, 0.12], abs=0.03)
    # The annotation's approximate corners.
    assert metres_between(position("out.tif", 9899, 0), (-122.35432941, 38.07172832)) < 600
    assert metres_between(position("out.tif", 9899, 142305), (-121.55347485, 38.51137432)) < 600
    longitude, latitude = position("out.tif", 5000, 70000)
    row, column = (
        round((38.51580324 - latitude) / 5.556e-5),
        round((longitude + 122.35584324) / 5.556e-5),
    )
    ground = calibrated(
        next(products.uavsar(data, "grd", [row]).glob("*.grd")), (column, row, 1, 1)
    )
    assert ground["incidence"].item() == pytest.approx(scene["incidence"][0, 5000], abs=0.3)


def test_alos_level_15(data):
    scene = calibrated(products.alos(data) / "summary.txt", (6434, 6579, 2, 2))
    assert decibels(scene["sigma0_HH"][0, 0]) == pytest.approx(20 * np.log10(500) - 83, abs=1e-4)
    assert decibels(scene["sigma0_HV"][0, 0]) == pytest.approx(20 * np.log10(50) - 83, abs=1e-4)
    assert scene["incidence"][0, 0] == pytest.approx(40.573, abs=0.1)
    assert metres_between(position("out.tif", 0.5, 1), (-62.5322403, -11.0510316)) < 10
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(90 - 12.51, abs=0.3)
    assert float(scene["FREQUENCY_GHZ"]) == pytest.approx(1.2365, abs=1e-4)


@pytest.mark.parametrize(("name", "factors"), [("ALOS2", (-83, -83)), ("ALPSRP", (-83.2, -80.2))])
def test_alos_level_11(data, name, factors):
    folder = products.alos(data, rows=[])
    (folder / "summary.txt").unlink()
    for path in [*folder.glob("???-*A")]:
        content = bytearray(path.read_bytes()[:720] if "IMG" in path.name else path.read_bytes())
        if "LED" in path.name:
            content[720 + 1094 : 720 + 1097], content[720 + 1838 : 720 + 1854] = (
                b"1.1",
                b"34.3".rjust(16),
            )
        elif "VOL" in path.name:
            content[112:120] = b"20080501"
        elif "IMG" in path.name:
            content[186:192], content[236:244], content[248:256] = (
                b"   624",
                b"20".rjust(8),
                b"10".rjust(8),
            )
            content[428:432] = b"C*8 "
            for row in range(20):
                ties = [-11_050_000 + 30 * row + 5 * n for n in range(3)] + [
                    -62_532_000 + 200 * n for n in range(3)
                ]
                counts = struct.pack(">20x3i160x", *((2, 7, 1) if row == 5 else (0, 10, 0)))
                content += (counts + struct.pack(">6i", *ties)).ljust(544, b"\0")
                content += np.full(10, DN[path.name[4:6]], ">c8").tobytes()
        path.unlink()
        path.with_name(path.name.replace("ALOS2", name)).write_bytes(content)
    scene = calibrated(folder)
    for channel, factor in zip(("HH", "HV"), factors):
        expected = np.full((20, 10), DN[channel] * 10 ** ((factor - 32) / 20))
        expected[5, [0, 1, 9]] = np.nan  # the fill that this line's prefix counts
        np.testing.assert_allclose(scene[channel], expected, rtol=1e-6)
    assert metres_between(position("out.tif", 9, 19), (-62.5316, -11.04942)) < 1
    assert scene["incidence"][0, 0] == pytest.approx(40.573, abs=0.1)


def test_nisar_rslc_with_real_pixels(data):
    scene = calibrated(data / "alos1-quad-rslc-riobranco")
    hh, vv = scene["HH"][50, 25], scene["VV"][50, 25]
    assert abs(hh) == pytest.approx(
        21731 * np.sqrt(np.sin(np.radians(scene["incidence"][50, 25]))), rel=1e-4
    )
    assert np.angle(hh * vv.conjugate(), deg=True) == pytest.approx(-26.3, abs=0.05)
    assert scene["incidence"][0, 0] == pytest.approx(
        23.135, abs=0.01
    )  # the product's one tie point
    assert (
        metres_between(position("out.tif", 25, 50), (-68.17282169, -9.71311741)) < 15
    )  # the reflector
    assert "nesz_HH" not in scene
    assert "noise table of HH is all zero" in scene["warnings"]
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(77.6, abs=0.3)


def geocoded_nisar(kind, channels, images, **more):
    corners = {"xCoordinates": [0.0, 60.0], "yCoordinates": [40.0, 0.0]}
    tables = {
        "grids/frequencyA": {
            **{"xCoordinates": np.arange(6) * 10.0 + 5, "yCoordinates": 35 - np.arange(4) * 10.0},
            **{"projection": 3413, "centerFrequency": 1.239e9, "listOfPolarizations": channels},
            **{name: np.full((4, 6), value) for name, value in images.items()},
        },
        "metadata/radarGrid": {
            **corners,
            "heightAboveEllipsoid": [-500, 0, 500],
            "incidenceAngle": np.array([[30, 36], [30, 36]]) + np.array([-1, 0, 1])[:, None, None],
            **{"losUnitVectorX": np.full((3, 2, 2), 0.5), "losUnitVectorY": np.zeros((3, 2, 2))},
        },
        "metadata/calibrationInformation/frequencyA/noiseEquivalentBackscatter": {
            **corners,
            **{channel: np.full((2, 2), 0.0 if channel == "HH" else 0.004) for channel in channels},
        },
        "metadata/calibrationInformation/geometry": {**corners, **more},
    }
    datasets = {
        f"science/LSAR/{kind}/{g}/{n}": v for g, table in tables.items() for n, v in table.items()
    }
    return products.hdf5("nisar.h5", {"science/LSAR/identification/productType": kind, **datasets})


def test_nisar_gslc():
    scene = calibrated(
        geocoded_nisar(
            "GSLC", ["HH", "HV"], {c: DN[c] for c in ("HH", "HV")}, sigma0=np.full((2, 2), 2.0)
        )
    )
    np.testing.assert_allclose(scene["HV"], DN["HV"] / 2)
    np.testing.assert_allclose(scene["nesz_HV"], 0.001)
    assert scene["incidence"][0].tolist() == pytest.approx(30.5 + np.arange(6))
    assert gdal.Open("out.tif").GetGeoTransform() == (0, 10, 0, 40, 0, -10)
    assert ("nesz_HH" in scene, scene["LOOK_AZIMUTH"], scene["FREQUENCY_GHZ"]) == (
        False,
        "270",
        "1.239",
    )


@pytest.mark.parametrize("symmetrised", [True, False])
def test_nisar_gcov(symmetrised):
    cross = (DN["HV"] + DN["VH"]) / 2
    vector = {
        "HH": DN["HH"],
        **({"HV": cross} if symmetrised else {c: DN[c] for c in ("HV", "VH")}),
        "VV": DN["VV"],
    }
    pairs = [(a, b) for n, a in enumerate(vector) for b in list(vector)[n:]]
    terms = {
        a + b: abs(vector[a]) ** 2 if a == b else vector[a] * vector[b].conjugate()
        for a, b in pairs
    }
    extras = {
        "rtcGammaToSigmaFactor": 0.5,
        "numberOfLooks": 12,
        "mask": np.array([255, 0, 1, 1, 2, 2]),
    }
    scene = calibrated(geocoded_nisar("GCOV", list(DN), {**terms, **extras}))
    assert np.isnan(scene["C33"][:, :2]).all()
    c23 = 2**0.5 * cross * DN["VV"].conjugate() / 2
    expected = {
        "C11": 125000,
        "C22": abs(cross) ** 2,
        "C23_real": c23.real,
        "C23_imag": c23.imag,
        "nesz_VV": 0.002,
    }
    assert_same({name: scene[name][:, 2:] for name in expected}, expected, rtol=1e-5)
    assert scene["LOOKS"] == "12"


def test_nisar_gcov_without_phase():
    scene = calibrated(geocoded_nisar("GCOV", ["HH", "HV"], {"HHHH": 0.2, "HVHV": 0.01}))
    assert scene["sigma0_HV"][0, 0] == pytest.approx(0.01 * np.cos(np.radians(30.5)), rel=2e-3)


def test_snap_quad_pol_with_big_endian_bands(data):
    folder = products.copy(data / "snap-dim-saocom-quad", "snap")
    for header in folder.glob("*.data/*.hdr"):
        value = DN[header.stem[2:]]
        line = np.full(3000, value.real if header.stem[0] == "i" else value.imag, ">f4").tobytes()
        products.sparse_raw(header.with_suffix(".img"), b"", 12000, 3000, [(1500, line)])
    scene = calibrated(next(folder.glob("*.data/q_VH.img")), (1500, 1499, 40, 2))
    assert [scene[channel][1, 0] for channel in DN] == list(DN.values())
    assert np.isnan(scene["HH"][0, 0])
    assert position("out.tif", -0.5, 0.5) == pytest.approx(
        (-62.55554800930883, -33.32628848013804), abs=1e-9
    )
    assert (scene["FREQUENCY_GHZ"], scene["LOOK_AZIMUTH"]) == ("1.275", "76.03")
    assert "resampled" in scene["warnings"]


def snap_product(bands):
    grids = {
        "latitude": [[60.0, 60.01], [59.99, 60.0]],
        "longitude": [[5.02, 5.0], [5.02, 5.0]],
        "incident_angle": [[30, 40], [30, 40]],
    }
    Path("a.data/tie_point_grids").mkdir(parents=True)
    for name, value in bands.items():
        np.full((6, 11), value, ">f4").tofile(f"a.data/{name}.img")
    for name, values in grids.items():
        np.array(values, ">f4").tofile(f"a.data/tie_point_grids/{name}.img")
    steps = "<NCOLS>2</NCOLS><NROWS>2</NROWS><OFFSET_X>0.5</OFFSET_X>"
    steps += "<OFFSET_Y>0.5</OFFSET_Y><STEP_X>10</STEP_X><STEP_Y>5</STEP_Y>"
    Path("a.dim").write_text(
        "<Dimap_Document><Raster_Dimensions><NCOLS>11</NCOLS><NROWS>6</NROWS></Raster_Dimensions>"
        + "".join(
            f"<Tie_Point_Grid_Info><TIE_POINT_GRID_NAME>{n}</TIE_POINT_GRID_NAME>{steps}</Tie_Point_Grid_Info>"
            for n in grids
        )
        + "".join(
            f"<Spectral_Band_Info><BAND_NAME>{name}</BAND_NAME></Spectral_Band_Info>"
            for name in bands
        )
        + "</Dimap_Document>"
    )
    return "a.dim"


def test_snap_sigma0_with_tie_point_grids():
    scene = calibrated(snap_product({"Sigma0_IW1_VV": 0.05, "Sigma0_VH_db": -20}))
    assert (scene["sigma0_VV"][0, 0], scene["sigma0_VH"][0, 0]) == pytest.approx((0.05, 0.01))
    assert scene["incidence"][3].tolist() == pytest.approx(range(30, 41))
    assert metres_between(position("out.tif", 10, 5), (5.0, 60.0)) < 2
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(315, abs=1)


def test_snap_c2_needs_its_channels_named():
    path = snap_product({"C11": 2, "C12_real": 0.1, "C12_imag": 0.2, "C22": 1})
    with pytest.raises(PolSeaError, match="`polarisations`"):
        calibrated(path)
    assert calibrated(path, polarisations="VH,VV")["C12_imag"][0, 0] == pytest.approx(0.2)


def sentinel_tables(folder, channel):
    return [
        ElementTree.parse(next(folder.glob(f"annotation/{kind}s1b*-{channel}-*.xml")))
        for kind in ("", "calibration/calibration-", "calibration/noise-")
    ]


def numbers(element, name):
    return np.array(element.findtext(name).split(), dtype=float)


@pytest.mark.parametrize("as_grd", [False, True])
def test_sentinel1_calibration_and_noise(data, as_grd):
    folder = products.sentinel1(data)
    for image in folder.glob("measurement/*"):
        kind, value = (gdal.GDT_UInt16, 50) if as_grd else (gdal.GDT_CInt16, DN["HV"])
        products.sparse_tiff(image, 21632, 13509, kind, [2197], [value])
    for path in folder.glob("annotation/*.xml") if as_grd else []:
        path.write_text(
            re.sub(r"(?s)<burst>.*</burst>", "", path.read_text()).replace(">SLC<", ">GRD<")
        )
    scene = calibrated(folder, (8000, 2197, 1, 1))
    _, calibration, noise = sentinel_tables(folder, "vh")
    gain = numbers(calibration.findall(".//calibrationVector")[6], "sigmaNought")[200]
    assert scene["sigma0_VH" if as_grd else "VH"].item() == pytest.approx(
        50**2 / gain**2 if as_grd else DN["HV"] / gain, rel=1e-6
    )
    across = [
        numbers(vector, "noiseRangeLut")[200] for vector in noise.findall(".//noiseRangeVector")
    ]
    level = np.interp(2197, [1501, 3002], across[2:4]) if as_grd else across[1]
    along = noise.find(".//noiseAzimuthVector")
    level *= np.interp(2197, numbers(along, "line"), numbers(along, "noiseAzimuthLut"))
    assert scene["nesz_VH"].item() == pytest.approx(level / gain**2, rel=1e-4)
    assert scene["incidence"].item() == pytest.approx(33.1, abs=0.2)
    assert float(scene["LOOK_AZIMUTH"]) == pytest.approx(281, abs=3)


def test_sentinel1_bursts_are_joined_without_gap_or_overlap(data):
    folder = products.sentinel1(data)
    image = next(folder.glob("measurement/*-vv-*"))
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(image), 21632, 13509, 1, gdal.GDT_CInt16, ["SPARSE_OK=TRUE", "TILED=YES"]
    )
    notes = sentinel_tables(folder, "vv")[0]
    starts = np.array(
        [burst.findtext("azimuthTime") for burst in notes.iter("burst")], dtype="datetime64[us]"
    )
    times = np.round((starts - starts[0]).astype(float) / 2055.5563)[:, None] + np.arange(1501)
    dataset.GetRasterBand(1).WriteArray(times.reshape(-1, 1) + 1000j, 9000, 0)
    dataset = None
    scene = open_scene(image)
    planes = scene.read(Rect(9000, 0, 1, scene.height), ["i_VV", "q_VV"])
    np.testing.assert_allclose(
        1000 * (planes["i_VV"] / planes["q_VV"])[20:-20, 0],
        np.arange(20, scene.height - 20),
        atol=0.01,
    )
    # A line cut from the file lies where the joined scene has it.
    calibrated(folder, (9000, 5 * 1501 + 700, 1, 1))
    joined = scene.georeference.regridded(9000, int(times[5, 700]))
    assert gdal.Open("out.tif").GetGCPs()[0].GCPLine == pytest.approx(joined.points[0].row)


def test_several_sentinel1_swaths_need_a_choice(data):
    folder = products.sentinel1(data)
    for path in [*folder.rglob("*-iw1-*")]:
        shutil.copyfile(path, str(path).replace("-iw1-", "-iw3-"))
    with pytest.raises(PolSeaError, match=r"IW1, IW3\. Set `swath`"):
        calibrated(folder)
    assert np.isfinite(calibrated(folder, (9000, 700, 1, 1), swath="iw3")["VV"]).all()
