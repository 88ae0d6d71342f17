"""Weather models' files, written here in the layouts of their makers."""

import zipfile

import numpy as np
import pytest
from helpers import read, wkt, write
from osgeo import gdal, osr

from polsea import workflows
from polsea.workflows import PolSeaError

MIDNIGHT = 1713225600  # 2024-04-16
LONGITUDES, LATITUDES = np.arange(0, 360, 2.0), np.arange(90, -91, -2.0)


def true_wind(hour, longitude, latitude):
    """Linear about 0° E, so that interpolation is exact there."""
    east = np.clip((longitude + 180) % 360 - 180, -9, 9)
    return 3 + east + 0 * latitude + (hour - 17), 4 + np.clip(latitude - 50, -9, 9) + 0 * east


def found(path, acquired="2024-04-16T17:30:00.123456Z", corner=(-1.5, 51.0), **settings):
    metadata = {
        "FREQUENCY_GHZ": 5.405,
        "LOOK_AZIMUTH": 80,
        **({"ACQUIRED": acquired} if acquired else {}),
    }
    bands = {"sigma0_VV": np.full((2, 4), 0.04), "incidence": 35, "nesz_VV": 1e-4}
    scene = write("s.tif", bands, metadata, (corner[0], 0.5, 0, corner[1], 0, -0.5), 4326)
    result = workflows.wind(scene, "w.tif", wind_model=path, window=1, land="keep", **settings)
    return read(result), result.warnings


def assert_true(bands, hour=17.5):
    u, v = true_wind(hour, np.array([-1.25, -0.75, -0.25, 0.25]), np.array([[50.75], [50.25]]))
    np.testing.assert_allclose(bands["model_speed"], np.hypot(u, v), atol=0.02)
    np.testing.assert_allclose(bands["wind_from"], np.degrees(np.arctan2(-u, -v)) % 360, atol=0.2)


def netcdf(path, axes, winds, packed=False, wind_unit="m s**-1"):
    """`axes` holds (name, unit, values) of each dimension."""
    dataset = gdal.GetDriverByName("netCDF").CreateMultiDimensional(path)
    root, kind, dimensions = dataset.GetRootGroup(), gdal.ExtendedDataType.Create, []
    for name, unit, values in axes:
        dimensions.append(root.CreateDimension(name, None, None, len(values)))
        variable = root.CreateMDArray(name, dimensions[-1:], kind(gdal.GDT_Float64))
        variable.SetUnit(unit)
        variable.WriteArray(np.array(values, float))
    for name, values in winds.items():
        array = root.CreateMDArray(
            name, dimensions, kind(gdal.GDT_Int16 if packed else gdal.GDT_Float32)
        )
        array.SetUnit(wind_unit)
        if packed:
            array.SetNoDataValueDouble(-32767)
            array.SetScale(0.002)
            array.SetOffset(1.5)
            values = np.nan_to_num(np.rint((values - 1.5) / 0.002), nan=-32767)
        array.WriteArray(np.ascontiguousarray(values, np.int16 if packed else np.float32))
    return path


def grid(longitudes=LONGITUDES, latitudes=LATITUDES):
    return [("latitude", "degrees_north", latitudes), ("longitude", "degrees_east", longitudes)]


def winds(hours, longitudes=LONGITUDES, latitudes=LATITUDES):
    return np.broadcast_arrays(
        *true_wind(np.array(hours)[:, None, None], longitudes, latitudes[:, None])
    )


def new_era5(hours=(16, 17, 18), longitudes=LONGITUDES, latitudes=LATITUDES, names=("u10", "v10")):
    time = ("valid_time", "seconds since 1970-01-01", [MIDNIGHT + 3600 * hour for hour in hours])
    values = dict(zip(names, winds(hours, longitudes, latitudes)))
    return netcdf("era5.nc", [time, *grid(longitudes, latitudes)], values)


def old_era5():
    """Packed, with the later hour still preliminary."""
    time = (
        "time",
        "hours since 1900-01-01 00:00:00.0",
        613608 + MIDNIGHT / 3600 + np.array([17, 18]),
    )
    held = np.where(np.eye(2), 1, np.nan)[:, :, None, None]
    values = {name: each[:, None] * held for name, each in zip(("u10", "v10"), winds((17, 18)))}
    return netcdf("old.nc", [time, ("expver", "", [1, 5]), *grid()], values, packed=True)


def regional_era5():
    return new_era5(longitudes=np.arange(-4, 3, 0.25), latitudes=np.array([48, 49.5, 50.1, 52, 53]))


def zipped_era5():
    with zipfile.ZipFile("download.zip", "w") as archive:
        archive.write(new_era5(), "data_stream-oper_stepType-instant.nc")
        archive.writestr("data_stream-oper_stepType-accum.nc", "rain")
    return "download.zip"


def gfs(heights=(100, 10)):
    """Forecasts from 12 UTC, with other levels under the same names."""
    with open("gfs.t12z.pgrb2.0p25", "wb") as file:
        for hour, height, component in (
            (h, z, c) for h in (15, 18) for z in heights for c in (0, 1)
        ):
            plane = gdal.GetDriverByName("MEM").Create("", 180, 91, 1, gdal.GDT_Float32)
            plane.SetGeoTransform((-1, 2, 0, 91, 0, -2))
            plane.SetProjection(wkt(4326))
            plane.GetRasterBand(1).WriteArray(winds([hour])[component][0] * height / 10)
            product = f"2 {2 + component} 2 0 96 0 0 1 {hour - 12} 103 0 {height} 255 0 0"
            options = ["DISCIPLINE=0", "IDS=CENTER=7 REF_TIME=2024-04-16T12:00:00Z", "PDS_PDTN=0"]
            options += [
                f"PDS_TEMPLATE_ASSEMBLED_VALUES={product}",
                "DATA_ENCODING=IEEE_FLOATING_POINT",
            ]
            gdal.GetDriverByName("GRIB").CreateCopy("one.grb2", plane, options=options)
            with open("one.grb2", "rb") as message:
                file.write(message.read())
    return file.name


def ecmwf():
    """GRIB 1, byte by byte: parameters 165 and 166 of ECMWF's table 128."""

    def octets(*fields):
        return b"".join(
            (abs(value) | (value < 0) << (8 * size - 1)).to_bytes(size, "big")
            for value, size in fields
        )

    with open("era5.grib", "wb") as file:
        for hour, component in ((h, c) for h in (17, 18) for c in (0, 1)):
            product = octets((28, 3)) + bytes([128, 98, 145, 255, 128, 165 + component, 1, 0, 0])
            product += bytes([24, 4, 16, hour, 0, 1, 0, 0, 0, 0, 0, 0, 21, 0, 0, 0])
            place = octets((32, 3), (0, 1), (255, 1), (0, 1), (180, 2), (91, 2), (90000, 3), (0, 3))
            place += octets(
                (128, 1), (-90000, 3), (358000, 3), (2000, 2), (2000, 2), (0, 1), (0, 4)
            )
            values = np.rint((winds([hour])[component][0] + 16) * 256).astype(">u2").tobytes()
            minus_16 = bytes([0xC2, 0x10, 0, 0])  # IBM's float
            data = (
                octets((12 + len(values), 3), (8, 1), (-8, 2)) + minus_16 + b"\x10" + values + b"\0"
            )
            body = product + place + data + b"7777"
            file.write(b"GRIB" + octets((8 + len(body), 3), (1, 1)) + body)
    return file.name


@pytest.mark.parametrize("make", [new_era5, old_era5, regional_era5, zipped_era5, gfs, ecmwf])
def test_the_wind_is_interpolated_across_the_seam_and_to_the_pass(make):
    bands, warnings = found(make())
    assert_true(bands)
    assert not warnings


@pytest.mark.parametrize(
    ("unit", "per_metre_a_second"),
    [
        ("knots", 3600 / 1852),
        ("km/h", 3.6),
        ("cm s-1", 100),
        ("m s**-1", 1),
        ("meters per second", 1),
    ],
)
def test_both_components_are_converted_from_their_unit(unit, per_metre_a_second):
    time = ("time", "hours since 2024-04-16", [17, 18])
    u, v = per_metre_a_second * np.array(winds([17, 18]))
    bands, _ = found(netcdf("a.nc", [time, *grid()], {"u10": u, "v10": v}, wind_unit=unit))
    assert_true(bands)


def test_a_unit_that_is_no_known_speed_is_refused():
    time, (u, v) = ("time", "hours since 2024-04-16", [17, 18]), winds([17, 18])
    with pytest.raises(PolSeaError, match="gives its wind in 'Beaufort'"):
        found(netcdf("a.nc", [time, *grid()], {"u10": u, "v10": v}, wind_unit="Beaufort"))


def test_a_given_direction_wins_over_the_models():
    bands, _ = found(new_era5(), wind_from=-10)
    assert (bands["wind_from"] == 350).all()
    assert np.isfinite(bands["model_speed"]).all()


@pytest.mark.parametrize(
    ("acquired", "caution"),
    [("2024-04-16T19:50:00+02:00", "50 minutes from the pass"), (None, "does not state its time")],
)
def test_a_single_step_serves_with_a_caution(acquired, caution):
    bands, (warning,) = found(new_era5([17]), acquired)
    assert_true(bands, 17)
    assert caution in warning


def test_what_the_file_does_not_cover_is_nodata():
    bands, (warning,) = found(new_era5(longitudes=np.arange(-5, -0.6, 0.25)))
    assert np.isnan(bands["wind_speed"]).tolist() == [[False, False, True, True]] * 2
    assert "4 without a wind direction" in warning


@pytest.mark.parametrize(
    ("make", "settings", "message"),
    [
        (regional_era5, {"corner": (20, 51)}, "era5.nc does not reach the scene"),
        (new_era5, {"acquired": "2024-04-17T17:30:00Z"}, "era5.nc misses the time of the pass"),
        (lambda: new_era5([0, 24]), {}, "era5.nc misses the time of the pass"),
        (new_era5, {"acquired": None}, "none of the 3 steps of era5.nc"),
        (lambda: new_era5(names=("u100", "v100")), {}, "era5.nc does not hold both components"),
        (lambda: gfs([100]), {}, "does not hold both components"),
        (lambda: write("d.tif", {"d": np.ones((2, 2))}), {}, "d.tif is neither GRIB nor NetCDF"),
        (lambda: "absent.nc", {}, "is not a file"),
    ],
)
def test_an_unfit_file_is_refused_by_name(make, settings, message):
    with pytest.raises(PolSeaError, match=message):
        found(make(), **settings)


@pytest.mark.parametrize("make", [new_era5, gfs, zipped_era5])
def test_a_file_cut_short_is_refused(make):
    with open(path := make(), "r+b") as file:
        file.truncate(900)
    with pytest.raises(PolSeaError):
        found(path)


def test_a_real_regional_model_is_turned_from_its_grid_to_north(data):
    path = data / "s1-iw-wind-metno/arome_arctic_vtk_20210324T03Z_nansat.nc"
    bands, _ = found(path, "2021-03-24T03:10:00Z", (14.75, 72.75))
    u, v = (gdal.Open(f'NETCDF:"{path}":{axis}_wind_10m') for axis in "xy")
    degrees, theirs = osr.SpatialReference(wkt(4326)), osr.SpatialReference(u.GetProjection())
    x, y, _ = osr.CoordinateTransformation(degrees, theirs).TransformPoint(72.5, 15)
    column, row = map(int, gdal.ApplyGeoTransform(gdal.InvGeoTransform(u.GetGeoTransform()), x, y))
    u, v = (each.ReadAsArray()[row, column] for each in (u, v))
    convergence = (15 + 25) * np.sin(np.radians(77.5))  # of Lambert's cone
    assert bands["wind_from"][0, 0] == pytest.approx(
        (np.degrees(np.arctan2(-u, -v)) + convergence) % 360, abs=3
    )
    assert bands["model_speed"][0, 0] == pytest.approx(np.hypot(u, v), abs=0.5)
    with pytest.raises(PolSeaError, match=r"nansat\.nc does not reach the scene"):
        workflows.wind(data / "s1-iw-wind-metno/iw24_scene.tif", "w.tif", wind_model=path)


def test_a_real_pass_agrees_with_its_forecast(data):
    folder = data / "s1-iw-wind-metno"
    model = folder / "meps_mbr000_sfc_20240416T18Z.nc"
    result = workflows.wind(
        folder / "iw24_scene.tif", "w.tif", wind_model=model, window=1, land="keep"
    )
    bands, forecast = read(result), read(folder / "iw24_meps.tif")
    solved = np.isfinite(bands["wind_speed"])
    turn = (bands["wind_from"] - forecast["wind_from"] + 180) % 360 - 180
    error = (bands["wind_speed"] - forecast["wind_speed"])[solved]
    assert np.median(np.abs(turn[solved])) < 2
    assert np.sqrt(np.mean(error**2)) < 2.1
    assert "taken to lie on its grid" in " ".join(result.warnings)
