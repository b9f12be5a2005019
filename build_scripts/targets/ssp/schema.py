"""Validates a system's description against the schema of SSP 1.0, as FMPy ships it."""

from importlib.resources import files


def schema_problems(description: bytes) -> list[str]:
    from lxml import etree

    schema = etree.XMLSchema(file=str(files("fmpy.ssp") / "schema/SystemStructureDescription.xsd"))
    schema.validate(etree.fromstring(description, etree.XMLParser(resolve_entities=False)))
    return [f"Line {entry.line}: {entry.message}" for entry in schema.error_log]
