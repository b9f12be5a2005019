"""Finds the results that an archive lists in its FMI-LS-REF manifest."""

import json
from pathlib import Path
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

from ...host import Archive, Model
from ...support.kinds import ACCURACY_FILE
from .tables import Accuracy, BadReference

MANIFEST = "extra/org.fmi-standard.fmi-ls-ref/fmi-ls-manifest.xml"


def stored_results(archive: Model) -> tuple[list[Path], list[str]]:
    """The CSV files, and the sources of results in other formats or outside the archive."""
    if not (isinstance(archive, Archive) and (manifest := archive.folder / MANIFEST).is_file()):
        return [], []
    try:
        entries = ElementTree.parse(manifest).findall("Related[@role='result']")
    except ElementTree.ParseError as error:
        raise BadReference(f"{MANIFEST} is damaged: {error}.") from error
    files, others = [], []
    for entry in entries:
        uri = urlsplit(source := entry.get("source", ""))
        is_csv = entry.get("type", "").startswith("text/csv") or source.lower().endswith(".csv")
        if uri.scheme or uri.netloc or not is_csv:
            others.append(source)
            continue
        path = (manifest.parent / unquote(uri.path)).resolve()
        if not (path.is_relative_to(archive.folder.resolve()) and path.is_file()):
            raise BadReference(f"The manifest lists {source!r}, which is not in the archive.")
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
