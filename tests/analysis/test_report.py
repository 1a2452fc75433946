import os
import shutil
import subprocess
from html.parser import HTMLParser

import matplotlib.image
import numpy as np
import pytest

import raymotif
from raymotif.io import LabelledGraph
from tests.analysis.brute_force import labelled, with_noise
from tests.support import community_graph, random_graph

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
needs_browser = pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
MARKUP = """</li><script>alert(1)</script><img src=x onerror="alert(2)">{{7*7}}&amp;"""
IDS = [f"{MARKUP}{vertex:02}" for vertex in range(60)]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """The path of a report on graphs whose ids are markup, and its scores."""
    path = tmp_path_factory.mktemp("report") / "report.html"
    graphs = (LabelledGraph(community_graph(seed=seed), IDS) for seed in (0, 1))
    return path, raymotif.evaluate(*graphs, report=path).to_dict()


@pytest.fixture(scope="module")
def rendered(report, tmp_path_factory):
    """The document as Chromium built it, and the pixels that it drew."""
    folder = tmp_path_factory.mktemp("browser")
    flags = [
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-quic",
        "--disable-sync",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={folder}",
        "--window-size=1000,3400",
        f"--screenshot={folder / 'page.png'}",
        "--dump-dom",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium refuses to start as root without it
    done = subprocess.run([BROWSER, *flags, report[0].as_uri()], capture_output=True, check=True, timeout=120)
    return Page(done.stdout.decode()), matplotlib.image.imread(folder / "page.png")[..., :3]


def test_the_page_refers_to_nothing_outside_itself(report):
    html = report[0].read_text("utf-8")
    links = [found[name] for _, found in Page(html).tags for name in ("src", "href") if name in found]
    assert len(links) == 5
    assert all(link.startswith("data:image/png;base64,") for link in links)
    assert "url(" not in html


@needs_browser
def test_a_browser_shows_the_verdict_and_keeps_ids_as_text(report, rendered):
    scores, page = report[1], rendered[0]
    assert f"Verdict: {scores['grade']}" in page.texts
    assert f"{scores['cut_error']:.1%}" in page.texts
    assert any("not private" in text for text in page.texts)
    assert [text for text in page.texts if text in IDS] == scores["worst_cut"]["vertices"] != []
    tags = [tag for tag, _ in page.tags]
    assert (tags.count("script"), tags.count("img")) == (0, 5)


@needs_browser
def test_a_browser_draws_the_plots(rendered):
    # Only the plots use orange: the outlines of the communities, and the synthetic graph's degrees.
    orange = (np.abs(rendered[1] - np.array([0xE0, 0x7B, 0]) / 255) < 0.1).all(axis=2)
    assert orange.any(axis=1).sum() > 400


def test_a_file_name_stays_text(tmp_path):
    path = tmp_path / "<blink>.csv"
    labelled(community_graph()).write(path)
    page = Page(raymotif.evaluate(path, path).to_html())
    assert "<blink>.csv" in page.texts
    assert not any(str(tmp_path) in text for text in page.texts)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize(
    ("original", "synthetic", "grade"),
    [
        (random_graph(5, 0, 0), random_graph(5, 0, 0), "none"),
        (random_graph(25, 0.02, 0), random_graph(25, 1, 0), "none"),
        (community_graph(), with_noise(community_graph(), 3, 0), "unusable"),
    ],
)
def test_odd_graphs_get_a_page_too(original, synthetic, grade):
    page = Page(raymotif.evaluate(labelled(original), labelled(synthetic)).to_html())
    assert f"Verdict: {grade}" in page.texts
    assert not {"None", "nan", "inf"} & set(" ".join(page.texts).split())
