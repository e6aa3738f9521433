"""Real files of CREME96, SPENVIS, OMERE and IRENE, whole and damaged."""

import csv
import random

import numpy as np
import pytest
from pytest import approx

from rhatui.analysis.environment.imported_spectra import imported_spectrum
from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.environment import (
    read_dose_curve,
    read_environment,
    read_let_spectrum,
    read_proton_spectrum,
)
from rhatui.readers.reading import ReadOptions
from rhatui.readers.source import Source
from tests.helpers import SAMPLES, codes, shared

READERS = (read_environment, read_let_spectrum, read_proton_spectrum, read_dose_curve)


def real(name):
    return Source.from_path(shared(f"reference/environments/{name}"))


def edited(name, old, new):
    text = real(name).text()
    assert old in text
    return Source.from_text(text.replace(old, new), name)


def test_the_check_values_of_every_real_file():
    with shared("reference/environments/SOURCES.tsv").open() as listing:
        rows = list(csv.DictReader(listing, delimiter="\t"))
    checked = 0
    for row in rows:
        name, (*_, above_1, above_10, protons, krad, days, _) = row["file"], row.values()
        units = "m-2s-1sr-1" if "plain_let_rows" in name else "cm-2s-1"
        stated = {"spectrum_kind": "integral", "spectrum_units": units} if "plain" in name else {}
        if above_1:
            reading = read_let_spectrum(real(name), ReadOptions(**stated))
            found, expected = imported_spectrum(reading.value).above([1, 10]), [above_1, above_10]
        elif protons:
            reading = read_proton_spectrum(real(name), ReadOptions(**stated))
            found, expected = imported_spectrum(reading.value).above([15]), [protons]
        elif krad:
            reading = read_dose_curve(real(name))
            curve = reading.value
            log_krad = np.interp(2.54, curve.shield_mm, np.log(np.add(curve.total_krad, 1e-99)))
            found, expected = [np.exp(log_krad), curve.days], [krad, days]
        else:
            continue
        assert list(found) == approx([float(each) for each in expected], rel=0.01), name
        assert {"Quantity", "Units", "Shield", "Duration"} <= dict(reading.understood).keys()
        assert reading.value.cautions == reading.warnings
        checked += 1
    assert checked == len(rows) - 3


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("creme96/q800a90i100.LET", "trapped_protons_in_let"),
        ("creme96/q800a90i100Z2.DLT", ""),
        ("creme96/q800a90i.FLX.gz", "unshielded"),
        ("creme96/50km_57deg_gcr.let", "unshielded"),
        ("creme96_tables/geo_solar_min_3mm_let.let.tsv", ""),
        ("creme96_tables/geo_worst_week_5mm_let.let.tsv", "flux_high"),
        ("creme96_tables/800km_90deg_ap8max_peak_3mm.tfx.tsv", "conditions_unstated"),
        ("spenvis/tri_geo.txt", "unshielded one_proton_source no_fast_protons"),
        ("spenvis/nlof_fluence_1mm_3d.txt.gz", "solar_event_flux trapped_protons_in_let"),
        ("spenvis/s2o_five_doses_4y.txt", "solar_in_dose"),
        ("spenvis/sqo_slab_gcm2_30d.txt", "not_a_sphere missing_component"),
        ("omere/geo_flare_protons.flx", "unshielded one_proton_source solar_event_flux"),
        ("omere/geo_5mm_flare.let", "solar_event_flux trapped_protons_in_let"),
        ("omere/800km_98deg_1y.dos", "solar_in_dose"),
        ("omere/geo_15y_solar_protons_only.dos", "solar_in_dose missing_component"),
        ("irene/total_dose_accumulated_95.txt", "not_a_sphere missing_component"),
    ],
)
def test_cautions(name, expected):
    assert codes(read_environment(real(name))) == set(expected.split())


def test_what_else_the_files_say():
    shields = {"creme96/q800a90i100.LET": 2.54, "omere/800km_98deg_2.25mm.let": 2.25}
    assert {name: read_environment(real(name)).value.behind_mm for name in shields} == shields
    names = ("total_dose_accumulated_50", "total_dose_accumulated_95", "plot_dose_vs_thickness_95")
    levels = [read_dose_curve(real(f"irene/{name}.txt")).value.percentile for name in names]
    assert levels == [0.5, 0.95, 0.95]
    second_block = read_proton_spectrum(real("spenvis/nlof_fluence_1mm_3d.txt.gz")).value
    assert imported_spectrum(second_block).above(15) == approx(1.366e9, rel=0.01)
    assert second_block.behind_mm == 1


@pytest.mark.parametrize(
    ("read", "name", "cause"),
    [
        (read_let_spectrum, "creme96/q800a90i100Z2.HUP", "ion rate report"),
        (read_environment, "creme96/q800a90i100.PUP", "proton rate report"),
        (read_let_spectrum, "creme96/q800a90i100.TFX.gz", "energy spectra"),
        (read_proton_spectrum, "creme96/q800a90i100.LET", "is a LET spectrum"),
        (read_let_spectrum, "creme96_tables/400km_52deg_ap8max_peak_3mm.tfx.tsv", "energy spectra"),
        (read_proton_spectrum, "creme96_tables/geo_solar_min_3mm_let.let.tsv", "is a LET"),
        (read_let_spectrum, "spenvis/gcf_geo_creme96.txt.gz", "energy spectra"),
        (read_dose_curve, "spenvis/tri_iss.txt", "is a proton spectrum"),
        (read_proton_spectrum, "omere/geo_trapped_electrons.flx", "electrons"),
        (read_let_spectrum, "omere/geo_15y.dos", "is a dose curve"),
    ],
)
def test_a_file_of_another_kind_is_refused(read, name, cause):
    with pytest.raises(InputError, match=cause):
        read(real(name))


@pytest.mark.parametrize(
    ("read", "name", "option"),
    [
        (read_let_spectrum, "creme96_tables/plain_let_integral.txt", "spectrum_kind"),
        (read_let_spectrum, "spenvis/plain_let_rows.txt", "spectrum_units"),
        (read_environment, "omere/plain_let_semicolon.csv", "spectrum_units"),
        (read_environment, "omere/plain_protons_swapped_header.csv", "spectrum_units"),
    ],
)
def test_real_plain_files_that_leave_something_open(read, name, option):
    with pytest.raises(AmbiguousInput) as question:
        read(real(name))
    assert question.value.option == option


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("spenvis/tri_iss.txt", "'MIS_NTR',  1,    1", "'MIS_NTR', 1, 2", "several mission"),
        ("spenvis/s2o_five_doses_4y.txt", "4.8431E+06", "-1.0000E+31", "line 26.*fill value"),
        ("spenvis/s2o_five_doses_4y.txt", "'End of File'", "", "cut short"),
        ("spenvis/s2o_five_doses_4y.txt", "2.6295E+06", "NaN", "line 27.*not a number"),
        ("creme96/q800a90i100.LET", " 6.4811E-11 ", "", "1001 values"),
        ("omere/geo_15y.dos", "Lifetime", "Life", "Lifetime"),
        ("irene/proton_flux_intervals_50.txt", "H+", "e-", "not protons"),
        ("irene/total_dose_accumulated_50.txt", "3.48392728e+004", "1", "running total"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(name, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_environment(edited(name, old, new))


@pytest.mark.parametrize(
    "name",
    [
        "creme96/50km_57deg_gcr.let",
        "spenvis/tri_iss.txt",
        "omere/geo_15y.dos",
        "irene/total_dose_accumulated_50.txt",
    ],
)
def test_encodings_and_line_ends_change_nothing(name):
    source = real(name)
    expected = read_environment(source).value
    for encoding, end in (("utf-16", "\r\n"), ("utf-8-sig", "\n\n"), ("cp1252", "\r")):
        data = (end + source.text().replace("\n", end)).encode(encoding)
        assert read_environment(Source(source.name, data)).value == expected


def test_irene_dose_rates_are_weighted_by_the_length_of_each_row():
    header = real("irene/total_dose_accumulated_50.txt").text().partition("dose(rads)")[0]
    rows = ((100, 2e-3), (109.8, 1e-3), (110.8, 5e-3))
    text = "".join(f"{day} 0 0 0 {f'{rate} ' * 6}\n" for day, rate in rows)
    curve = read_dose_curve(Source.from_text(f"{header}doserate(rads/sec)\n{text}")).value
    assert (curve.days, curve.total_krad[0]) == approx((20.6, 86.4 * (9.8 * 3e-3 + 5e-3)))


WORDS = [
    b"",
    b"0",
    b"-1",
    b"1e999",
    b"1e-320",
    b"1e99",
    b"nan",
    b"9" * 400,
    b"\n",
    b"'",
    b",",
    b"#",
]


def mutated(data, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        separator = chance.choice([b"\n", b" ", b",", b" "])
        parts = data.split(separator)
        at = min(int(chance.expovariate(1 / chance.choice([5, 40, 300]))), len(parts) - 1)
        edits = ([], [chance.choice(WORDS)], [parts[at]] * 2, [chance.choice(parts)])
        parts[at : at + 1] = chance.choice([*edits, [chance.randbytes(2)]])
        data = separator.join(parts[: at + 1] if chance.random() < 0.05 else parts)
    return data


def check_mutation(sources, seed):
    chance = random.Random(seed)
    source = Source("damaged", mutated(chance.choice(sources).data, chance))
    options = chance.choice(
        [ReadOptions(), ReadOptions(spectrum_units="cm-2s-1", dose_units="Gy", dose_days="9")]
    )
    try:
        record = chance.choice([read_environment] * 4 + [*READERS])(source, options).value
    except InputError as error:
        assert error.file == "damaged"
        return False
    record.check()
    return True


def test_any_damage_gives_data_or_an_input_error():
    names = (
        "creme96/50km_57deg_gcr.let spenvis/tri_iss.txt spenvis/s2o_five_doses_4y.txt "
        "omere/geo_solar_mean_protons.fle omere/geo_15y.dos irene/proton_flux_intervals_50.txt "
        "irene/total_dose_accumulated_50.txt irene/plot_dose_vs_thickness_95.txt"
    )
    samples = [SAMPLES / "synthetic_let_spectrum.csv", SAMPLES / "synthetic_dose_depth.csv"]
    sources = [*map(real, names.split()), *map(Source.from_path, samples)]
    assert 100 < sum(check_mutation(sources, seed) for seed in range(600)) < 500
