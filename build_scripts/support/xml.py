"""Writing XML and HTML."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring


def xml_bytes(root: Element) -> bytes:
    indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode").encode() + b"\n"


def add(parent: Element, tag: str, **attributes: object) -> Element:
    return assign(SubElement(parent, tag), **attributes)


def assign(element: Element, **attributes: object) -> Element:
    for name, value in attributes.items():
        if value is not None:
            element.set(name, str(value).lower() if isinstance(value, bool) else str(value))
    return element


def render_page(package: str, template: str, **values: object) -> str:
    """Fill in a page from a package's folder `templates`. All text is escaped."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template(template).render(**values)
