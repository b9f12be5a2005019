"""The outcome of a check, and the forms that it can be written in."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fmus.declare.names import NOT_IN_XML

from ...errors import FmuError, InputError
from ...support.files import refuse_overwrite, whole_file
from ...support.phrases import counted
from ..findings import FmuCheck

_JUNIT_TAGS = {"failed": "failure", "refused": "error", "skipped": "skipped"}


@dataclass(frozen=True)
class Report:
    """The result of `check`. It is true only if every FMU passed."""

    checks: Sequence[FmuCheck]
    against: Path | None
    input_file: Path | None

    def __bool__(self) -> bool:
        return self.passed

    @property
    def passed(self) -> bool:
        """Whether every FMU passed."""
        return all(one.status == "passed" for one in self.checks)

    @property
    def exit_status(self) -> int:
        """What the command exits with: 0 if all passed, 2 if an archive was refused, else 1."""
        if any(one.status == "refused" for one in self.checks):
            return InputError.exit_status
        return 0 if self.passed else FmuError.exit_status

    @property
    def summary(self) -> str:
        """One line that counts the FMUs by their outcome."""
        counts = Counter(one.status for one in self.checks)
        outcomes = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
        return f"{counted(len(self.checks), 'FMU')}: {outcomes}."

    def faults(self) -> str:
        """Every fault, as plain text."""
        return "\n".join(
            "\n  ".join([f"{one.path}: {fault.step}: {fault.summary}", *fault.lines])
            for one in self.checks
            for fault in one.faults
        )

    def write_junit(self, path: str | Path) -> None:
        """A test suite for each FMU, and a test case for each step."""
        root = Element("testsuites", _counts(self.checks), name="mediafmu check")
        for one in self.checks:
            name, seconds = str(one.path), f"{one.seconds:.3f}"
            suite = SubElement(root, "testsuite", _counts([one]), name=name, time=seconds)
            for finding in one.findings:
                case = SubElement(suite, "testcase", classname=name, name=finding.step)
                if tag := _JUNIT_TAGS.get(finding.status):
                    SubElement(case, tag, message=finding.summary).text = "\n".join(finding.lines)
            SubElement(suite, "system-out").text = "\n".join(one.notes)
        indent(root)
        self._write(path, f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n')

    def write_html(self, path: str | Path) -> None:
        """One self-contained page, with a plot of each failing variable."""
        from jinja2 import Environment, PackageLoader, StrictUndefined

        from .band_plot import band_plot

        loader = PackageLoader(__package__)
        templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
        self._write(path, templates.get_template("report.html").render(report=self, plot=band_plot))

    def _write(self, path: str | Path, text: str) -> None:
        inputs = [self.against, self.input_file, *(one.path for one in self.checks)]
        refuse_overwrite([Path(path)], inputs)
        with whole_file(Path(path)) as scratch:
            scratch.write_text(printable(text), "utf-8")


def printable(text: str) -> str:
    """Without control characters, which XML cannot carry and a terminal would obey."""
    return NOT_IN_XML.sub("\ufffd", text)


def _counts(checks: Sequence[FmuCheck]) -> dict[str, str]:
    counts = Counter(finding.status for one in checks for finding in one.findings)
    return {
        "tests": str(counts.total()),
        "failures": str(counts["failed"]),
        "errors": str(counts["refused"]),
        "skipped": str(counts["skipped"]),
    }
