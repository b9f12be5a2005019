import base64
from xml.etree import ElementTree

from lxml import html

from build_scripts.check import check

MARKUP = "<script>$x$&</script>"


def test_the_report_plots_each_failing_variable_and_keeps_text_as_text(tank, tmp_path):
    edit = ('name="level"', 'name="&lt;script>$x$&amp;&lt;/script>"')
    report = check(tank("late", edit, rows=0), tank(edit=edit, rows=0))
    report.write_html(tmp_path / "report.html")
    report.write_junit(tmp_path / "junit.xml")
    page = html.parse(tmp_path / "report.html")
    assert not page.xpath("//script | //link")
    assert page.xpath("//figcaption/strong/text()") == [f"{MARKUP} (m)", "trace", "open"] * 2
    images = [source.split(",") for source in page.xpath("//img/@src")]
    assert [kind for kind, _ in images] == ["data:image/svg+xml;base64"] * 6
    assert all(b"Tolerance band" in base64.b64decode(data) for _, data in images)
    assert MARKUP in ElementTree.parse(tmp_path / "junit.xml").find(".//failure").text


def test_the_command_prints_a_table_and_passes(tank, mediafmu):
    done = mediafmu("check", tank(), "--rtol", "1e-8", "--rtol", "level=0", "--report", "r.html")
    assert (done.returncode, done.stderr) == (0, "")
    assert "4 variables, 17 rows from 0 to 2 s" in done.stdout


def test_an_output_never_overwrites_an_input(tank, mediafmu):
    before = (archive := tank()).read_bytes()
    done = mediafmu("check", archive, "--junit", archive)
    assert (done.returncode, archive.read_bytes()) == (2, before)
