"""Time columns: numbers, timestamps and clock changes."""

from datetime import datetime

import pytest

HOUR, DAY = 3600, 86400


def log(times, header="Timestamp"):
    return f"{header};T\n" + "".join(f"{time};{290 + row}\n" for row, time in enumerate(times))


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Timestamp", "2024-03-12 00:00", "2024-03-13T14:30:00"),
        ("time", "2024/03/12", "2024/3/13 14:30:00.000"),
        ("time", "2024-03-12T00:00:00Z", "2024-03-13T16:30:00+02:00"),
        ("Zeit", "12.03.2024 00:00", "13.03.24 14:30"),
        ("DATE/TIME", "12/03/2024 00:00", "13/03/2024 14:30"),
        ("Date", "3/12/2024 12:00 AM", "3/13/2024 2:30:00 pm"),
        ("Timestamp", "12-Mar-24 12:00:00 AM EDT", "13-Mar-24 1:30:00 PM EST"),
        ("logged", "Tuesday, March 12, 2024", "13. März 2024 14:30"),
        ("", "2024-03-11 24:00", "2024-03-13 14:30"),
        ("Date;Time", "2024-03-12;0:00", "2024-03-13;14:30"),
        ("Uhrzeit;Datum", "00:00:00;12.03.2024", "14:30:00;13.03.2024"),
        ("Date;Time", "45363;0", "45364;0.604166667"),
        ("Year;Month;Day;Hour;Minute", "2024;3;12;0;0", "2024;3;13;14;30"),
        ("Timestamp", "45363", "45364.60417"),
        ("time", "45363", "45364.6041666667"),
        ("Timestamp", "1710201600", "1710340200"),
        ("Timestamp", "1710201600000", "1710340200000"),
    ],
)
def test_timestamps(read, header, first, second):
    table = read(log([first, second], header), "T")
    assert table.time.tolist() == [0, 38.5 * HOUR]
    assert table.origin == datetime(2024, 3, 12)


@pytest.mark.parametrize(
    ("header", "times", "expected"),
    [
        ("time", [10, 10, 20.5], [10, 10, 20.5]),
        ("time", [45363, 48963], [45363, 48963]),
        ("Time [h]", [1, 2.5], [3600, 9000]),
        ("time_min", [1, 2], [60, 120]),
        ("Hour", [1, 2], [3600, 7200]),
        ("time", ["1 min", "2 h"], [60, 7200]),
        ("Time", ["23:00", "00:00", "01:30"], [0, 3600, 9000]),
        ("Time", ["0:00:00", "25:00:00.5"], [0, 90000.5]),
        ("Date;Hour", ["2024-01-01;24", "2024-01-02;1"], [0, HOUR]),
        ("Date", [20240228, 20240301], [0, 2 * DAY]),
        ("Date", ["01.02.2024", "02.02.2024"], [0, DAY]),
        ("Date (dd/mm/yyyy)", ["01/02/2024", "02/02/2024"], [0, DAY]),
        ("Date", ["01/02/2024 1:00", "01/02/2024 2:00"], [0, HOUR]),
        ("Date/Time", [" 01/01  24:00:00", " 01/02  01:00:00"], [0, HOUR]),
        ("Date/Time", [" 12/31  24:00:00", " 01/01  01:00:00"], [0, HOUR]),
        ("Date/Time", [" 02/29  01:00:00", " 03/01  01:00:00"], [0, DAY]),
    ],
)
def test_other_kinds_of_time(read, header, times, expected):
    assert read(log(times, header), "T").time.tolist() == expected


def test_day_and_month_are_asked_about(read, refusal):
    content = log(["01/02/2024", "01/03/2024"])
    assert "line 2, column 'Timestamp': '01/02/2024'" in refusal(content, "T")
    assert "--date-order" in refusal(content, "T")
    assert read(content, "T", date_order="mdy").time[1] == DAY
    assert read(content, "T", date_order="dmy").time[1] == 29 * DAY


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ([0, 10, 5], "line 4: the time is 5 s earlier than on line 3"),
        ([0, "", 5], "line 3, column 'Timestamp': the time is missing"),
        (["2024-03-01", "", "2024-03-03"], "line 3, column 'Timestamp': the time is missing"),
        (["2024-03-01", "2024-03-03", "2024-03-02"], "line 4: the time is 86400 s earlier"),
        (["2024-02-28", "2024-02-30"], "line 3, column 'Timestamp': '2024-02-30' is no date"),
        (["13/01/2024", "01/14/2024"], "line 3"),
        (["2024-03-01", "9999-12-31 24:00"], "is no date"),
        (["24-03-01", "24-03-02"], "year first"),
        (["2024-03-01 10:00", "2024-03-01 25:00"], "line 3"),
        (["2024-03-01 10:00Z", "2024-03-01 11:00"], "lacks an offset"),
        (["2024-03-01 10:00", "11:00"], "lacks a date"),
        ([f"2024-06-05 {t}" for t in ("01:30", "02:00", "02:30", "02:00")], "--timezone"),
        ([202403011000, 202403011100], "no known kind of timestamp"),
    ],
)
def test_bad_times(refusal, times, cause):
    assert cause in refusal(log(times), "T")


def test_newest_first_is_reversed_with_a_note(read):
    table = read(log(["2024-03-03", "2024-03-02", "2024-03-01"]), "T")
    assert table.time.tolist() == [0, DAY, 2 * DAY]
    assert table.columns["T"].tolist() == [292, 291, 290]
    assert table.lines.tolist() == [4, 3, 2]
    assert "reversed" in table.notes[0]


@pytest.mark.parametrize("timezone", [None, "Europe/Berlin"])
@pytest.mark.parametrize(
    ("clock", "step"),
    [("1:30 2:00 2:30 2:00 2:30 3:00", 1800), ("0:00 1:00 2:00 2:00 3:00 4:00", 3600)],
)
def test_the_repeated_autumn_hour(read, clock, step, timezone):
    table = read(log(f"2024-10-27 {time}" for time in clock.split()), "T", timezone=timezone)
    assert table.time.tolist() == [step * row for row in range(6)]
    assert table.columns["T"].tolist() == list(range(290, 296))
    assert len(table.warnings) == (timezone is None)


def test_the_skipped_spring_hour(read, refusal):
    content = log(["2024-03-10 01:00", "2024-03-10 03:00"])
    assert read(content, "T").time[1] == 2 * HOUR
    assert read(content, "T", timezone="America/Chicago").time[1] == HOUR
    assert "skip" in refusal(log(["2024-03-10 02:30"]), "T", timezone="America/Chicago")
    assert "unknown" in refusal(content, "T", timezone="Mars/Olympus")


def test_seconds_that_could_be_day_numbers(read):
    content = log([45363, 45363.5], "time")
    assert read(content, "T").time.tolist() == [45363, 45363.5]
    assert ":serial" in read(content, "T").warnings[0]
    assert read(content, "T", mapping={"time": "time:serial"}).time.tolist() == [0, DAY / 2]


def test_choosing_the_time_column(read, refusal):
    content = log(["2024-03-01;1:00;2024-03-05;5", "2024-03-01;2:00;2024-03-06;6"], "a;b;c;n")
    assert "time could be" in refusal(content, "T")
    assert read(content, "T", mapping={"time": "a+b"}).time.tolist() == [0, HOUR]
    assert read(content, "T", mapping={"time": "n:min"}).time.tolist() == [300, 360]
