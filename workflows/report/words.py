"""What the report calls fields, bands, analyses and parameters, for a reader who is no radar expert."""

from __future__ import annotations

from fnmatch import fnmatchcase

from ...scenes.layout import ALL_CHANNELS

_COPOLAR = ("HH", "VV")

COMPARED = {
    "frequency": "Radar frequency (GHz)",
    "incidence": "Incidence angle (°)",
    "wind_speed": "Given wind (m/s)",
    **{f"sigma0_{c}_db": f"Backscatter σ0, {c} (dB)" for c in ALL_CHANNELS},
}
STATISTICS = {
    "samples": "Pixels",
    **{field: words for field, words in COMPARED.items() if field != "frequency"},
    **{f"snr_{c}_db": f"Signal over noise, {c} (dB)" for c in ALL_CHANNELS},
    **{f"k_shape_{c}": f"Evenness, K shape ν, {c}" for c in _COPOLAR},
    "pr_db": "VV over HH (dB)",
    "phase_std": "Phase spread σφC (°)",
    "entropy": "Entropy H, noise kept (0 to 1)",
    "alpha": "Scattering angle α, noise kept (°)",
    "beta1_x2bragg": "Roughness β1, from VV over HH (°)",
    "beta1_matrix": "Roughness β1, from the matrix (°)",
    **{f"diff_gmf_{c}_db": f"σ0 over what the given wind predicts, {c} (dB)" for c in _COPOLAR},
}
_PHASE = {"phase_std": "Phase spread (°)", "phase_std_sea": "The sea's phase spread (°)"}
FINDS = {
    "Ships": {
        **{"number": "Number", "latitude": "Latitude (°)", "longitude": "Longitude (°)"},
        **{"column": "Image column", "row": "Image row", "length_m": "Length (m)"},
        **{"contrast_db": "Brighter than the sea by (dB)", "pixels": "Pixels"},
        **{"shore_distance_m": "To the shore (m)", **_PHASE, "doubt": "Doubt"},
    },
    "Slicks": {
        **{"number": "Number", "area_km2": "Area (km²)", "length_m": "Length (m)"},
        "pixels": "Pixels",
        **{f"damping_{c}_db": f"Darker than the sea by, {c} (dB)" for c in ALL_CHANNELS},
        **{**_PHASE, "noise_limited": "As dark as the noise", "doubt": "Doubt"},
    },
}
ANALYSES = {
    "quicklook": "the colour picture",
    "sigma0": "backscatter",
    "shape": "K shape",
    "ratios": "the polarisation ratio",
    "phasestd": "phase spread",
    "haalpha": "entropy and alpha",
    "decompose": "the decomposition",
    "rangeprofile": "the range profile",
    "polygonstats": "polygon statistics",
    "detectships": "ships",
    "detectslicks": "slicks",
    "classify": "surface classes",
}
PARAMETERS = {
    "wind": "Wind speed (m/s)",
    "wind_from": "Wind from (° from north)",
    "mask_outliers": "Mask bright outliers",
    "threshold": "Outlier threshold",
    "detect": "Detect ships and slicks",
    "detrend": "Remove the trend across the swath",
    "step": "Step of the maps (pixels; 0 is automatic)",
    "temperature": "Water temperature (°C)",
    "salinity": "Salinity (‰)",
    "incidence": "Incidence angle (°)",
    "nesz": "Noise floor (dB)",
    "frequency": "Radar frequency (GHz)",
    "land_buffer": "Sea masked with the land (m)",
    "keep_scene": "Keep the calibrated scene",
}
_BANDS = {
    "sigma0_*": "How much of the radar's pulse comes back.",
    "k_shape_*": "Low where the surface is patchy or spiky, and high where it is even.",
    "pr_db": "High over calm sea, and near 0 over breaking waves and thick ice.",
    "phase_std": "Low over clean sea, and high over oil, ships and noise.",
    "entropy": "0 where one kind of scattering rules, and 1 where all are mixed.",
    "zone": "The kind of scattering, by entropy and alpha.",
    "beta1": "How much the small waves are tilted. Higher is rougher.",
    "surface_fraction": "The share of the echo that comes from the surface, and not from within.",
}
GLOSSARY = {
    "Ship": "A spot much brighter than the sea around it. Platforms, buoys, rocks and icebergs look "
    "the same. Nothing is checked against ships' own reports (AIS).",
    "Ghost": "A false, weaker copy of something bright, which the radar puts some kilometres along "
    "its track. Ghosts are flagged only where the product says where they fall.",
    "Slick": "An area darker than the sea around it. The radar alone does not prove that it is oil.",
    "Look-alike": "A dark area that is faint, lies along an edge, or may be calm water, a front or swell.",
    "Backscatter σ0": "How much of the radar's pulse comes back. The sea is mostly between −30 and 0 dB.",
    "dB": "Decibels. 3 dB more is twice the power, and 10 dB more is ten times.",
    "HH, HV, VH, VV": "The channels: sent, then received, with horizontal or vertical polarisation.",
    "Incidence angle": "Between the radar's beam and the vertical. The sea is darker at larger angles.",
    "SNR": "Signal over the radar's own noise. Under 3 dB, values describe the noise as much as the sea.",
    "Looks": "How many independent measurements a pixel averages. More looks give a less grainy image.",
    "K shape ν": _BANDS["k_shape_*"],
    "Phase spread σφC": f"How much the phase between HH and VV varies. {_BANDS['phase_std']}",
    "Entropy H": _BANDS["entropy"],
    "Scattering angle α": "Near 0° for a surface, 45° for a volume such as old ice, and 90° for a corner.",
    "Roughness β1": _BANDS["beta1"],
}


def meaning_of(band: str) -> str:
    return next((text for pattern, text in _BANDS.items() if fnmatchcase(band, pattern)), "")
