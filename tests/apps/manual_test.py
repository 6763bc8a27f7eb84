"""The manual's links lead somewhere, and the files and folders that it names exist."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
TOP_LEVEL = ("sim", "surface", "render", "apps", "configs", "tests", "docs", ".ci")
SOURCES = [path.relative_to(ROOT).as_posix() for top in TOP_LEVEL for path in (ROOT / top).rglob("*")]


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors_of(page):
    titles = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


class Manual(unittest.TestCase):
    def test_links_lead_to_a_file_and_a_heading(self):
        links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page))]
        self.assertGreater(len(links), 100)
        broken = []
        for page, link in links:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {link}")
        self.assertEqual(broken, [])

    def test_named_sources_exist(self):
        """A path from the top must be whole. Any other name of a source file must be the end of a path."""
        missing = []
        for page in PAGES:
            for name in re.findall(r"`([\w./-]+)[` ]", prose_of(page)):
                if "/" in name and name.split("/")[0] in TOP_LEVEL:
                    exists = name.rstrip("/") in SOURCES
                elif Path(name).suffix in (".cpp", ".hpp", ".cu", ".glsl", ".cmake", ".sh"):
                    exists = any(path.endswith("/" + name) for path in SOURCES)
                else:
                    continue
                if not exists:
                    missing.append(f"{page.name}: {name}")
        self.assertEqual(missing, [])

    def test_the_readme_lists_every_page(self):
        readme = prose_of(ROOT / "README.md")
        self.assertEqual([page.name for page in PAGES[1:] if f"{page.name})" not in readme], [])


if __name__ == "__main__":
    unittest.main()
