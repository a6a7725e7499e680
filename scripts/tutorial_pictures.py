"""The pictures in docs/images, taken from the folder in which the student's tutorial was followed."""

import shutil
import subprocess
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageChops, ImageOps
from playwright.sync_api import sync_playwright
from tutorial_steps import DOCS

IMAGES = DOCS / "images"
_MOST_BYTES = 150_000

# For the README: the report's verdict, with its first figure moved up beside it.
_SIDE_BY_SIDE = """
body { max-width: none; display: grid; grid-template-columns: 39fr 61fr; gap: 0 2rem }
body > *, #summary > .terms, #summary > figure ~ figure, #summary ul { display: none }
#summary, section:has(#figure-ecdf-bbob) { display: block }
section:has(#figure-ecdf-bbob) > :not(h2, :has(#figure-ecdf-bbob)), figcaption, .switches { display: none }
section h2 { margin-top: 0 !important }
"""


def draw(folder: Path) -> None:
    IMAGES.mkdir(exist_ok=True)
    report = folder / "results/study-tuned"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 960, "height": 800}, device_scale_factor=1.25)
        page.set_default_timeout(200_000)
        page.goto((report / "report.html").as_uri())
        page.add_style_tag(content="section:not(#summary, :has(#figure-ecdf-bbob)) { display: none }")
        _save("tutorial-summary", page.locator("#summary").screenshot())
        page.set_viewport_size({"width": 1440, "height": 800})
        page.add_style_tag(content=_SIDE_BY_SIDE)
        _save("report", page.locator("body").screenshot())
    _save("tutorial-ecdf", (report / "figures/ecdf-bbob.png").read_bytes())
    _save("tutorial-table", _first_page(folder / "paper.pdf"))


def _first_page(pdf: Path) -> bytes:
    command = ["pdftoppm", "-png", "-r", "190", "-l", "1", str(pdf)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def _save(name: str, png: bytes) -> None:
    """Save a picture with an even margin, and few colours so that the file is small."""
    image = Image.open(BytesIO(png)).convert("RGB")
    image = ImageOps.expand(image.crop(ImageChops.invert(image).getbbox()), 20, "white")
    path = IMAGES / f"{name}.png"
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)
    if path.stat().st_size > _MOST_BYTES:
        raise SystemExit(f"{path} has more than {_MOST_BYTES:,} bytes")
