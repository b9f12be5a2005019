"""Lays the site out like the repository, so that one link works in both."""

import re
from pathlib import Path

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent
PAGES = ("*.md", "docs/**/*.md", "docs/images/*")
SOURCES = ("LICENSE", "examples/**/*.py", "examples/**/*.csv", "examples/**/*.idf")


def found(patterns):
    return sorted(x.relative_to(ROOT) for pattern in patterns for x in ROOT.glob(pattern))


def on_files(files, config):
    """The theme's files, the pages, and a page for each example."""
    theme = [file for file in files if file.src_dir != config.docs_dir]
    pages = [File(x.as_posix(), str(ROOT), config.site_dir, False) for x in found(PAGES)]
    sources = [
        File.generated(config, f"{x.as_posix()}.md", content=as_page(x)) for x in found(SOURCES)
    ]
    return Files([*theme, *pages, *sources])


def as_page(path):
    language = "python" if path.suffix == ".py" else "text"
    code = (ROOT / path).read_text("utf-8")
    return (
        f"---\nsearch: {{exclude: true}}\n---\n# `{path.as_posix()}`\n\n```{language}\n{code}```\n"
    )


def on_page_markdown(markdown, **_):
    """Leads a link to an example to its page, since a browser would only download the file."""
    return re.sub(r"\]\(((?:\.\./)*(?:LICENSE|examples/[^)]+))\)", r"](\1.md)", markdown)
