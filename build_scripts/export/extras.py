"""What every archive carries beside its code: a documentation page and its expected results."""

from xml.etree.ElementTree import Element

from jinja2 import Environment, PackageLoader, StrictUndefined

from .description import add, xml_bytes
from .model import Model

_REFERENCES = "extra/org.fmi-standard.fmi-ls-ref"
_MANIFEST_ATTRIBUTES = {
    "xmlns:fmi-ls": "http://fmi-standard.org/fmi-ls-manifest",
    "fmi-ls:fmi-ls-name": "org.fmi-standard.fmi-ls-ref",
    "fmi-ls:fmi-ls-version": "1.0.0-alpha.1",
    # The schema fixes this text.
    "fmi-ls:fmi-ls-description": (
        "Layered Standard providing information on related files included in an FMU."
    ),
}


def documentation(model: Model, kind: str) -> dict[str, bytes]:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = templates.get_template("documentation.html").render(model=model, kind=kind)
    # FMI 1 has its own name for the page.
    return {f"documentation/{'_main' if kind == 'fmi1' else 'index'}.html": page.encode()}


def expected_results(model: Model) -> dict[str, bytes]:
    """One table of test inputs and what the Python equations give, listed as FMI-LS-REF says."""
    names = [variable.name for variable in (*model.inputs, *model.outputs)]
    lines = [",".join(["time", *names])]
    for time, sample in enumerate(model.samples):
        values = (float(time), *sample.inputs.values(), *sample.outputs.values())
        lines.append(",".join(map(repr, values)))
    manifest = Element("fmiReferences", _MANIFEST_ATTRIBUTES)
    add(
        manifest,
        "Related",
        type="text/csv",
        source="expected.csv",
        role="result",
        description="Test inputs, each row with the outputs that the Python equations give for it",
    )
    return {
        f"{_REFERENCES}/fmi-ls-manifest.xml": xml_bytes(manifest),
        f"{_REFERENCES}/expected.csv": "\n".join([*lines, ""]).encode(),
    }
