"""The results that an archive lists in its FMI-LS-REF manifest, and what ours say about them."""

import json
from pathlib import Path
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

from fmus.declare.table import version_number
from media.quantities import T_wet_ice, phi_liquid

from ...host import Archive, Model
from ...support.kinds import ACCURACY_FILE, ADDITIONS_FILE
from .tables import Accuracy, BadReference

MANIFEST = "extra/org.fmi-standard.fmi-ls-ref/fmi-ls-manifest.xml"


def stored_results(archive: Model) -> tuple[list[Path], list[str]]:
    """The CSV files, and the names of results in other formats or outside the archive."""
    if not (isinstance(archive, Archive) and (manifest := archive.folder / MANIFEST).is_file()):
        return [], []
    try:
        entries = ElementTree.parse(manifest).findall("Related[@role='result']")
    except ElementTree.ParseError as error:
        raise BadReference(f"{MANIFEST} is damaged: {error}.") from error
    files, others = [], []
    for entry in entries:
        name = entry.get("source", "")
        uri = urlsplit(name)
        is_csv = entry.get("type", "").startswith("text/csv") or name.lower().endswith(".csv")
        if uri.scheme or uri.netloc or not is_csv:
            others.append(name)
            continue
        path = (manifest.parent / unquote(uri.path)).resolve()
        if not (path.is_relative_to(archive.folder.resolve()) and path.is_file()):
            raise BadReference(f"The manifest lists {name!r}, which is not in the archive.")
        files.append(path)
    return files, others


def stored_accuracy(archive: Model) -> Accuracy | None:
    """Our archives with states say how closely a solver can follow their stored result."""
    if not (isinstance(archive, Archive) and (path := archive.folder / ACCURACY_FILE).is_file()):
        return None
    try:
        promised = json.loads(path.read_bytes())
        bands = {name: float(width) for name, width in promised["absolute"].items()}
        return Accuracy(float(promised["tolerance"]), bands)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise BadReference(f"{ACCURACY_FILE} is damaged: {error}.") from error


def added_since(archive: Model, columns: set[str]) -> list[str]:
    """The outputs of the releases that are too new for a reference with these columns."""
    if not isinstance(archive, Archive):
        return []
    if archive.our_version == "0.1.0":  # which did not list them yet
        added = {x.name: x.added_in for x in (phi_liquid, T_wet_ice)}
    else:
        try:
            added = dict(json.loads((archive.folder / ADDITIONS_FILE).read_bytes()))
        except (OSError, ValueError, TypeError):
            return []
    versions = {v.name: added[v.name] for v in archive.variables("output") if v.name in added}
    # A reference that has one of a release's outputs is no older, and has lost the others.
    known = max((version_number(x) for name, x in versions.items() if name in columns), default=())
    return [name for name, version in versions.items() if version_number(version) > known]
