"""Files as weather services, loggers and simulation tools write them."""

import gzip
import io
import zipfile
from math import nan

import pytest

from build_scripts.inputs import Wanted

THREE_HOURS = [0, 3600, 7200]
WITH_A_GAP = {"T": [278.25, nan, 279.05]}
MILD = {"T": [278.25, 278.65]}
TABLE = "Timestamp,Temp (C)\n2024-03-13 10:00,5.1\n2024-03-13 11:00,5.5\n"

# The layouts are real, and the values invented.
FILES = {
    "combitable.txt": (
        '#1\n'
        'double air(3,3)\n'
        '# time, T in degC, RH in per cent\n'
        '0,5.1,60\n'
        '3600,5.5,59\n'
        '7200,5.9,58\n'
    ),
    "day_of_year.csv": (
        'Year,DOY,MST,Air Temperature [deg C],Rel Humidity [%],Station Pressure [mBar]\n'
        '2024,73,958,11.2,41,931.4\n'
        '2024,73,959,11.3,41,931.4\n'
        '2024,73,1000,11.4,40,931.3\n'
    ),
    "design_days.csv": (
        'Date/Time,Environment:Site Outdoor Air Drybulb Temperature [C](Hourly),'
        'Environment:Site Outdoor Air Relative Humidity [%](Hourly)\n'
        ' 12/21  23:00:00,-12.0,70\n'
        ' 12/21  24:00:00,-12.0,70\n'
        ' 07/21  01:00:00,22.0,65\n'
        ' 07/21  02:00:00,21.5,67\n'
    ),
    "first_time_empty.csv": (
        'Logged,Temp [C],RH [%]\n'
        ',-,-\n'
        '2024-03-13 08:00,19.1,44\n'
        '2024-03-13 08:15,19.3,45\n'
        '2024-03-13 09:00,19.6,46\n'
    ),
    "hint_fahrenheit.csv": (
        'Datetime,Outdoor Air Temperature,RH\n'
        '2024-07-13 14:00,84.2,45\n'
        '2024-07-13 14:01,84.3,45\n'
    ),
    "legend_below.csv": (
        'time(UTC),Temp (C),RH (%),G,W\n'
        '20240313:1000,5.1,60,210,2.1\n'
        '20240313:1100,5.5,59,260,2.4\n'
        '\n'
        'Temp: air temperature\n'
        'RH: humidity\n'
        'G: sunshine\n'
        'W: wind (0 = calm, 9 = storm)\n'
        '\n'
        'Made by a test, 2024\n'
    ),
    "minus200.csv": (
        'Timestamp,Temp (C),RH (%)\n'
        '2024-03-13 10:00,5.1,60\n'
        '2024-03-13 11:00,-200,-200\n'
        '2024-03-13 12:00,5.9,58\n'
    ),
    "minus9999.csv": (
        'Timestamp,Temp (C),RH (%)\n'
        '2024-03-13 10:00,5.1,60\n'
        '2024-03-13 11:00,-9999,-9999\n'
        '2024-03-13 12:00,5.9,58\n'
    ),
    "missing_codes.csv": (
        'Timestamp,Temp (F),Dew Point (C),Pressure (hPa)\n'
        '2024-01-13 10:00,41,1.0,1001.2\n'
        '2024-01-13 11:00,-99,-99.9,1001.2\n'
        '2024-01-13 12:00,42,-99.9,1001.2\n'
        '2024-01-13 13:00,42,1.2,9999.9\n'
        '2024-01-13 14:00,43,1.3,99999\n'
    ),
    "names.csv": (
        'Date,RHum (%),Stn Press (kPa),T2m (C)\n'
        '2024-03-13 10:00,60,99.8,5.1\n'
        '2024-03-13 11:00,59,99.7,5.5\n'
    ),
    "row_names.csv": (
        '"date","Temperature [C]","Humidity [%]"\n'
        '"1","2024-03-13 10:00:00",21.5,31.2\n'
        '"2","2024-03-13 10:01:00",21.6,31.4\n'
    ),
    "spaces_preamble.dat": (
        'Ort    : Musterstadt\n'
        'Hoehe  : 120 Meter ueber NN\n'
        '\n'
        'Liste der Spalten:\n'
        't  Temperatur in 2 m Hoehe    [GradC]\n'
        'p  Druck am Ort               [hPa]\n'
        'RF Feuchte in 2 m Hoehe       [Prozent]\n'
        '\n'
        'MM DD HH     t    p  RF\n'
        '***\n'
        ' 1  1  1   3.4 1003  85\n'
        ' 1  1  2   3.1 1003  87\n'
        ' 1  1  3   2.9 1002  88\n'
    ),
    "summary_below.prt": (
        'Period\tTIME\tTair [C]\tRH [%]\n'
        '+1\t+0.1E+001\t+0.51E+001\t+0.6E+002\n'
        '+2\t+0.2E+001\t+0.55E+001\t+0.59E+002\n'
        '\n'
        '\tLargest values\n'
        '\tNo label\n'
        'Maximum Value\t+0.2E+001\t+0.55E+001\t+0.6E+002\n'
        'Time of Maximum\t+0.2E+001\t+0.2E+001\t+0.1E+001\n'
    ),
    "tenths.txt": (
        'T  = temperature in 0.1 degrees Celsius\n'
        'RH = rain in 0.1 mm\n'
        'P  = pressure in 0.1 hPa\n'
        'U  = relative humidity in per cent\n'
        '\n'
        '# STN,YYYYMMDD,   HH,    T,   RH,    P,    U\n'
        '\n'
        '  999,20240720,   12,  285,    0,10150,   45\n'
        '  999,20240720,   13,  301,    0,10146,   40\n'
        '  999,20240720,   14,  312,    0,10141,   36\n'
    ),
    "text_missing.csv": (
        'Timestamp,Temp (F),RH (%)\n'
        '2024-03-13 10:00,41,60\n'
        '2024-03-13 11:00,42,M\n'
        '2024-03-13 12:00,43,58\n'
    ),
    "title_no_header.dat": (
        ' Sampletown\n'
        '   40.10  100.20 900 m version 1\n'
        ' 2024  73  3 13 10  0   5.1 0  60.0 0  912.5 0\n'
        ' 2024  73  3 13 10  1   5.2 0  59.8 0  912.5 0\n'
        ' 2024  73  3 13 10  2   5.2 0  59.7 0  912.4 0\n'
    ),
    "trace_as_header.csv": (
        'station,valid,tmpf,relh,p01i,gust,skyc1,skyc2,wx\n'
        'XYZ,2024-03-13 10:51,50.0,80.0,0.00,M,OVC,M,M\n'
        'XYZ,2024-03-13 11:51,51.0,81.0,T,M,OVC,M,-RA\n'
        'XYZ,2024-03-13 12:51,52.0,82.0,0.01,M,OVC,M,-RA\n'
        'XYZ,2024-03-13 13:51,53.0,83.0,0.02,M,OVC,M,-RA\n'
    ),
    "two_sensors.csv": (
        'Sensor,Timestamp,Temp (C),RH (%)\n'
        'A,2024-03-13 10:00,19.1,44\n'
        'A,2024-03-13 11:00,19.3,45\n'
        'B,2024-03-13 10:00,6.0,80\n'
        'B,2024-03-13 11:00,6.4,78\n'
    ),
    "typical_year.csv": (
        'time(UTC),Temp (C),RH (%),Pressure (Pa)\n'
        '20150131:2200,1.5,88,99100\n'
        '20150131:2300,1.2,89,99110\n'
        '20090201:0000,3.0,80,99400\n'
        '20090201:0100,2.8,81,99410\n'
    ),
    "units_in_metadata.csv": (
        'Source,Temperature Units,Pressure Units,Relative Humidity Units\n'
        'Test,c,mbar,%\n'
        'Year,Month,Day,Hour,Minute,Temperature,Relative Humidity,Pressure\n'
        '2024,1,1,0,0,-3.5,80,812\n'
        '2024,1,1,0,30,-3.7,82,812\n'
    ),
    "value_comma_flag.csv": (
        '"STATION","DATE","TMP","DEW"\n'
        '"99999900001","2024-03-13T10:00:00","+0035,1","-0012,1"\n'
        '"99999900001","2024-03-13T11:00:00","+0048,1","+0005,1"\n'
        '"99999900001","2024-03-13T12:00:00","+0061,5","+0010,5"\n'
    ),
}  # fmt: skip

READ = [
    (
        "missing_codes.csv",
        {},
        {"p": [100120] * 3 + [nan] * 2, "T_dew": [274.15, nan, nan, 274.35, 274.45]},
    ),
    ("day_of_year.csv", {}, {"time": [0, 60, 120]}),
    ("first_time_empty.csv", {}, {"time": [0, 900, 3600]}),
    ("units_in_metadata.csv", {}, {"p": [81200] * 2, "T": [269.65, 269.45], "phi": [0.8, 0.82]}),
    ("tenths.txt", {}, {"time": THREE_HOURS, "T": [301.65, 303.25, 304.35]}),
    ("minus9999.csv", {}, WITH_A_GAP),
    ("minus200.csv", {"missing": ["-200"]}, WITH_A_GAP),
    ("text_missing.csv", {}, {"phi": [0.6, nan, 0.58]}),
    ("typical_year.csv", {}, {"time": [*THREE_HOURS, 10800]}),
    ("design_days.csv", {"time_step": 3600}, {"T": [261.15, 261.15, 295.15, 294.65]}),
    ("two_sensors.csv", {"where": {"Sensor": "A"}}, {"T": [292.25, 292.45]}),
    ("legend_below.csv", {}, {"time": [0, 3600], **MILD}),
    ("summary_below.prt", {"mapping": {"time": "TIME:h"}}, {"time": [3600, 7200]}),
    ("spaces_preamble.dat", {}, {"p": [100300, 100300, 100200], "T": [276.55, 276.25, 276.05]}),
    (
        "title_no_header.dat",
        {"header_line": 0, "time_step": 60, "mapping": {"T": "#7:degC"}},
        {"T": [278.25, 278.35, 278.35]},
    ),
    ("trace_as_header.csv", {"mapping": {"phi": "relh:%"}}, {"phi": [0.8, 0.81, 0.82, 0.83]}),
    ("row_names.csv", {}, {"time": [0, 60], "T": [294.65, 294.75], "phi": [0.312, 0.314]}),
    (
        "combitable.txt",
        {"mapping": {"T": "#2:degC"}},
        {"time": THREE_HOURS, "T": [278.25, 278.65, 279.05]},
    ),
    ("names.csv", {}, {"p": [99800, 99700], **MILD, "phi": [0.6, 0.59]}),
]
REFUSED = [
    ("value_comma_flag.csv", {"mapping": {"T": "TMP:degC"}}, ["0035,1"]),
    ("minus200.csv", {}, ["-200", "--missing"]),
    ("design_days.csv", {}, ["--time-step"]),
    ("two_sensors.csv", {}, ["line 4", "--where Sensor=A"]),
    ("title_no_header.dat", {}, ["#"]),
    ("hint_fahrenheit.csv", {}, ["--map 'T=Outdoor Air Temperature:degF' --map phi=RH:%"]),
]


@pytest.mark.parametrize(("name", "options", "expected"), READ, ids=[case[0] for case in READ])
def test_a_file_is_read_rightly(read, name, options, expected):
    wanted = " ".join(key for key in expected if key != "time") or "T"
    table = read(FILES[name], wanted, name, **options)
    for key, values in expected.items():
        found = table.time if key == "time" else table.columns[key]
        assert found.tolist() == pytest.approx(values, nan_ok=True), key


@pytest.mark.parametrize(("name", "options", "words"), REFUSED, ids=[case[0] for case in REFUSED])
def test_doubt_is_refused_with_its_cure(refusal, name, options, words):
    wanted = [Wanted("T", "K", low=200, high=423.15), Wanted("phi", "1", low=0, high=1.1)]
    wanted = wanted if name == "hint_fahrenheit.csv" else wanted[:1]
    message = refusal(FILES[name], wanted, name, **options)
    assert all(word in message for word in words), message
    assert "sort" not in message.lower()


@pytest.mark.parametrize(
    ("text", "options", "time"),
    [
        ("y,d,hhmm,T\n2024,73,958,280\n2024,73,1000,280\n", {"time": "#1+#2+#3"}, [0, 120]),
        ("Year,DOY,Hour,T\n2024,73,23.5,280\n2024,74,0.25,280\n", {}, [0, 2700]),
        ("Time,T\n23:30 13.03.2024,280\n00:15 14.03.2024,280\n", {}, [0, 2700]),
    ],
)
def test_time_in_parts_or_in_another_order(read, text, options, time):
    assert read(text, "T", mapping=options).time.tolist() == time


def test_a_unit_may_carry_a_factor(read):
    table = read("a,b\n1,51\n2,55\n", "T", mapping={"T": "b:0.1degC"})
    assert table.columns["T"] == pytest.approx(MILD["T"])


def test_a_usual_code_can_be_declared_a_value(read):
    text = "time,h\n0,5\n1,-9999\n"
    assert read(text, "h", missing=[""]).columns["h"].tolist() == [5, -9999]


def zipped(**files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_", "."), text)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [gzip.compress(TABLE.encode()), zipped(site_csv=TABLE, licence_pdf="%PDF\0")],
    ids=["gz", "zip"],
)
def test_a_packed_table_is_read(read, content):
    assert read(content, "T", "download").columns["T"] == pytest.approx(MILD["T"])


def test_a_zip_of_several_tables_needs_a_choice(read, refusal):
    content = zipped(a_csv=TABLE.replace("5.", "9."), b_csv=TABLE)
    assert "--sheet" in refusal(content, "T", "both.zip")
    assert read(content, "T", "both.zip", sheet="b.csv").columns["T"] == pytest.approx(MILD["T"])


def test_a_binary_file_is_refused_as_not_text(refusal):
    message = refusal(bytes(range(256)) * 50, name="result.mat")
    assert "not text" in message
    assert message.isprintable()
