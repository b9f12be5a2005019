"""EPW files and Modelica weather tables."""

import numpy as np
import pytest

from build_scripts.inputs import Wanted

HOUR = 3600
STATE = (-5.5, -8, 80, 99500)


def epw(stamps, states=None, leap="No"):
    header = (
        "LOCATION,Zürich,-,CHE,Test,0,47.4,8.5,1.0,400\nDESIGN CONDITIONS,0\n"
        "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,0\n"
        f'HOLIDAYS/DAYLIGHT SAVINGS,{leap},0,0,0\nCOMMENTS 1,"Made up\nCOMMENTS 2,\n'
        "DATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
    )
    rows = zip(stamps, states or [STATE] * len(stamps), strict=True)
    # The years fall, as they may in a typical year.
    return header + "".join(
        ",".join(map(str, (2000 - stamp[0], *stamp, "?9", *state, *[0] * 25))) + "\n"
        for stamp, state in rows
    )


def mos(states):
    rows = ("\t".join(map(str, (HOUR * (i + 1), *one, *[0] * 25))) for i, one in enumerate(states))
    return f"#1\ndouble tab1({len(states)},30)\n#LOCATION,Zürich\n" + "\n".join(rows) + "\n"


def hourly_epw(states):
    return epw([(1, 1, hour + 1, 0) for hour in range(len(states))], states)


both_formats = pytest.mark.parametrize("write", [hourly_epw, mos])


@both_formats
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", " \r\n", "\r", "\n\n"])
def test_columns_feed_inputs_by_meaning(read, write, encoding, line_end):
    table = read(write([STATE] * 2).replace("\n", line_end).encode(encoding), "p T phi T_dew")
    assert table.time.tolist() == [HOUR, 2 * HOUR]
    assert [one[1] for one in table.columns.values()] == [99500, 273.15 - 5.5, 0.8, 273.15 - 8]
    (warning,) = table.warnings
    assert "in 2 of 2 rows" in warning
    assert "--inputs p,T,phi_liquid" in warning


@both_formats
def test_humidity_is_in_no_doubt_above_freezing_or_over_liquid_water(read, write):
    assert read(write([(0.5, -8, 80, 99500)])).warnings == []
    wanted = [Wanted("T", "K"), Wanted("phi_liquid", "1")]
    table = read(write([STATE]), wanted)
    assert (table.columns["phi_liquid"].tolist(), table.warnings) == ([0.8], [])


@pytest.mark.parametrize(
    ("stamps", "leap", "hours"),
    [
        ([(1, 1, 24, 60), (1, 2, 1, 60)], "No", [24, 25]),
        ([(2, 28, 24, 0), (3, 1, 1, 0)], "No", [1416, 1417]),
        ([(2, 28, 24, 0), (3, 1, 1, 0)], "Yes", [1416, 1417]),
        ([(2, 29, 24, 0), (3, 1, 1, 0)], "No", [1440, 1441]),
        ([(2, 29, 24, 0), (3, 1, 1, 0)], "Yes", [1440, 1441]),
        ([(7, 1, 1, 0)], "No", [4345]),
        ([(7, 1, 1, 0)], "Yes", [4369]),
        ([(12, 31, 24, 0), (1, 1, 1, 0)], "No", [8760, 8761]),
        ([(12, 31, 24, 0), (1, 1, 1, 0), (2, 29, 1, 0)], "Yes", [8760, 8761, 8760 + 1417]),
        ([(1, 1, 1, 30), (1, 1, 1, 60), (1, 1, 2, 30)], "No", [0.5, 1, 1.5]),
        ([(1, 1, 1, 30), (1, 1, 1, 0), (1, 1, 2, 30)], "No", [0.5, 1, 1.5]),
        ([(1, 1, 1, 0), (1, 1, 1, 30), (1, 1, 2, 0), (1, 1, 2, 30)], "No", [0.5, 1, 1.5, 2]),
    ],
)
def test_epw_time_is_the_end_of_the_interval(read, stamps, leap, hours):
    assert (read(epw(stamps, leap=leap)).time / HOUR).tolist() == hours


def test_the_origin_has_the_right_leap_status(read):
    assert read(epw([(2, 29, 1, 0)])).origin.year % 4 == 0
    assert read(epw([(2, 28, 1, 0)])).origin.year % 4 != 0


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ((1, 1, 1, 0), "3600 s earlier"),
        ((2, 30, 1, 0), "month 2 has no day 30"),
        ((1, 1, 25, 0), "the hour is 25"),
        ((1, 1, "", 0), "the hour is missing"),
        ((1, 1, 2, 0), "no later than the one before"),
    ],
)
def test_bad_epw_times(refusal, second, cause):
    message = refusal(epw([(1, 1, 2, 0), second, (3, 1, 1, 0)]))
    assert "line 10" in message
    assert cause in message


@both_formats
def test_missing_codes_count_only_where_used(read, write):
    content = write([STATE, (99.9, -8, 999, 999999), (-5.5, 99.9, 80, 99500)])
    table = read(content)
    for column in table.columns.values():
        assert np.isnan(column).tolist() == [False, True, False]
    assert sum("No value" in warning for warning in table.warnings) == 1
    assert "1 of 3 rows" in table.warnings[0]
    assert "2 of 3 rows" in read(content, "p T T_dew").warnings[0]


@both_formats
def test_humidity_limits(read, refusal, write):
    assert "100 to 110 % in 1 of 2 rows" in read(write([STATE, (5, 5, 110, 1e5)])).warnings[0]
    too_humid = write([STATE, (5, 5, 111, 1e5)])
    assert "111 % is above 110 %" in refusal(too_humid)
    assert read(too_humid, "p T T_dew").warnings == []


@both_formats
@pytest.mark.parametrize(("pressure", "unit"), [(995, "hPa"), (99.5, "kPa")])
def test_pressure_in_the_wrong_unit(read, refusal, write, pressure, unit):
    content = write([(5, 0, 80, pressure)])
    assert f"can only be {unit}" in refusal(content)
    assert read(content, mapping={"p": f"p:{unit}"}).columns["p"] == [99500]
    assert read(content, fixed={"p": 1e5}).columns["p"] == [1e5]


@both_formats
def test_inputs_that_weather_lacks(read, refusal, write):
    assert "Air_pTphi" in refusal(write([STATE]), "p T X")
    table = read(write([STATE]), [Wanted("TOut", "degC")], mapping={"TOut": "T"})
    assert table.columns["TOut"] == [-5.5]


@both_formats
def test_files_that_are_cut_short(refusal, write):
    content = write([STATE] * 2)
    assert "line" in refusal(content[: content.rindex("99500") + 4])
    assert "no data rows" in refusal(write([]))


def test_other_modelica_tables_need_their_columns_named(refusal):
    assert "can be given as #1 to #5" in refusal("#1\ndouble tab1(1,5)\n0 1 2 3 4\n")


def test_chicago_is_the_same_in_both_formats(shared, read):
    from_epw = read((shared / "weather" / "chicago.epw").read_bytes(), "p T phi T_dew")
    from_mos = read((shared / "weather" / "chicago.mos").read_bytes(), "p T phi T_dew")
    np.testing.assert_array_equal(from_epw.time, np.arange(1, 8761) * HOUR)
    np.testing.assert_array_equal(from_epw.time[:-1], from_mos.time[1:])
    for name, column in from_epw.columns.items():
        np.testing.assert_array_equal(column[:-1], from_mos.columns[name][1:])
