"""`mediafmu list`."""

import re

from fmus.catalogue import blocks


def test_every_block_stands_once_under_its_medium_and_purpose(mediafmu):
    places, medium, purpose = [], None, None
    for line in mediafmu("list", "--all").stdout.splitlines():
        if title := re.match(r"(\w+): ", line):
            medium = title[1]
        elif row := re.match(r"(\w*) +(\w+_\w+) ", line):
            purpose = row[1] or purpose
            places.append((row[2], medium, purpose))
    assert sorted(name for name, *_ in places) == sorted(name for name in blocks() if "_" in name)
    assert all(name.startswith(f"{medium}_") for name, medium, _ in places)
    purposes = {name: purpose for name, _, purpose in places}
    names = ["Air_pTphi", "Water_pump", "Air_volume", "Air_cooling_coil", "Water_air_exchanger"]
    expected = ["Properties", "Flow", "Storage", "Conditioning", "Exchange"]
    assert [purposes[name] for name in names] == expected


def test_the_overview_fits_a_screen_and_names_every_block(mediafmu):
    text = mediafmu("list").stdout
    assert len(text.splitlines()) <= 30
    assert max(map(len, text.splitlines())) <= 80
    words = set(re.findall(r"\w+", text))
    assert [x for x in blocks() if x not in words and not set(x.split("_", 1)) <= words] == []


def test_one_medium_in_any_case(mediafmu):
    assert set(re.findall(r"(\w+)_heater", mediafmu("list", "water").stdout)) == {"Water"}


def test_a_component_shows_its_states_and_ports(mediafmu):
    rows = [line.split()[:3] for line in mediafmu("list", "Air_volume").stdout.splitlines()]
    for row in ("T state K", "T_start parameter K", "inlet.forward.X_w input kg/kg"):
        assert row.split() in rows
    assert ["outlet", "outlet", "Air"] in rows


def test_an_fmu_shows_its_variables(mediafmu, fmu):
    text = mediafmu("list", str(fmu("Air_pTphi"))).stdout
    rows = [line.split()[:4] for line in text.splitlines()]
    assert ["T", "input", "K", "293.15"] in rows
    assert ["h", "output", "J/kg"] in [row[:3] for row in rows]
