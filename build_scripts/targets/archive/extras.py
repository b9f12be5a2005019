"""What every archive carries beside its code: a documentation page and its expected results."""

import io
import json
from xml.etree.ElementTree import Element

from fmus.declare.table import Role, limits

from ...compiler.blueprint import AGREEMENT, PROOF_TOLERANCE, Blueprint
from ...rows.results import write_csv
from ...support.kinds import ACCURACY_FILE, ADDITIONS_FILE
from ...support.phrases import listed
from ...support.xml import add, render_page, xml_bytes
from ...systems.drawing import draw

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


def documentation(blueprint: Blueprint, kind: str) -> dict[str, bytes]:
    wiring = blueprint.declaration.wiring
    parameters = {v.name for v in blueprint.block.all_parameters}

    def needs_of(name: str) -> str:
        return listed((x for x in blueprint.dependencies(name) if x not in parameters), most=20)

    page = render_page(
        __package__,
        "documentation.html",
        needs_of=needs_of,
        blueprint=blueprint,
        kind=kind,
        drawing=draw(wiring) if wiring else "",
        Role=Role,
        limits=limits,
    )
    # FMI 1 has its own name for the page.
    return {f"documentation/{'_main' if kind == 'fmi1' else 'index'}.html": page.encode()}


def expected_results(blueprint: Blueprint, kind: str) -> dict[str, bytes]:
    """One table of test inputs and what the Python equations give, listed as FMI-LS-REF says."""
    write_csv(blueprint.expected, {}, table := io.StringIO())
    manifest = Element("fmiReferences", _MANIFEST_ATTRIBUTES)
    add(
        manifest,
        "Related",
        type="text/csv",
        source="expected.csv",
        role="result",
        description="Test inputs, each row with the outputs that the Python equations give for it",
    )
    files = {
        f"{_REFERENCES}/fmi-ls-manifest.xml": xml_bytes(manifest),
        f"{_REFERENCES}/expected.csv": table.getvalue().encode(),
    }
    if added := {x.name: x.quantity.added_in for x in blueprint.table if x.quantity.added_in}:
        files[ADDITIONS_FILE] = json.dumps(added, indent=1).encode()
    if blueprint.dynamics:
        bands = blueprint.bands(kind)
        absolute = {
            name: float(f"{band + AGREEMENT * blueprint.nominals[name]:.3g}")
            for name, band in bands.items()
        }
        accuracy = {"tolerance": PROOF_TOLERANCE, "absolute": absolute}
        files[ACCURACY_FILE] = json.dumps(accuracy, indent=1).encode()
    return files
