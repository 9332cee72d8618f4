"""Builds and previews sites with the real `mkdocs` command, and reads their HTML."""

import contextlib
import os
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import cssselect2
import tinyhtml5
import yaml

from support import write_files

MKDOCS = [sys.executable, "-m", "mkdocs"]
PATIENCE = 60  # Seconds. It only keeps a broken run from hanging.
DRAWING = '<svg xmlns="http://www.w3.org/2000/svg" width="120" height="40"><text x="5" y="25">Gridline</text></svg>'


def project(folder, files, config=None, **options):
    """Writes `files` under calcs/, and a mkdocs.yml that has `config` at its top level and the plugin's `options`."""
    settings = {"site_name": "Depot", "docs_dir": "calcs", "theme": "material", "plugins": [{"calcbook": options}]}
    write_files(folder, {"mkdocs.yml": yaml.safe_dump(settings | (config or {}), sort_keys=False)})
    write_files(folder / "calcs", files)
    return folder


class Html:
    """A page or one of its elements."""

    def __init__(self, element):
        self._element = element

    @classmethod
    def parse(cls, markup):
        return cls(cssselect2.ElementWrapper.from_html_root(tinyhtml5.parse(markup)))

    def all(self, selector):
        return [Html(each) for each in self._element.query_all(selector)]

    def one(self, selector):
        (found,) = self.all(selector)
        return found

    def texts(self, selector):
        return [each.text for each in self.all(selector)]

    def __getitem__(self, attribute):
        return self._element.etree_element.attrib[attribute]

    @property
    def text(self):
        return " ".join("".join(self._element.etree_element.itertext()).split())


def _article(markup):
    return Html.parse(markup).one("article, [role=main]")


@dataclass(frozen=True)
class Build:
    code: int
    log: str
    site: Path

    def page(self, name=""):
        """The article of the page built from `name`.md; by default, of the home page."""
        return _article((self.site / name / "index.html").read_text("utf-8"))

    def pdf(self, name):
        return self.site / "pdf" / f"{name}.pdf"


def try_build(folder, *flags, site=None, env=None, host=MKDOCS):
    site = site or folder / "site"
    done = subprocess.run(
        [*host, "build", "--site-dir", site, *flags],
        cwd=folder,
        env=_environment(env),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert "Traceback" not in done.stdout, done.stdout
    return Build(done.returncode, done.stdout, site)


def build(folder, *flags, **keywords):
    """A build that must pass without a warning."""
    built = try_build(folder, "--strict", *flags, **keywords)
    assert built.code == 0, built.log
    return built


def shared_build(folder, meeting):
    """A strict build. The process that makes the folder `meeting` does the work, and any other waits for it."""
    outcome = meeting / "outcome"
    try:
        meeting.mkdir()
    except FileExistsError:
        deadline = time.monotonic() + 20 * PATIENCE
        while not outcome.exists() and time.monotonic() < deadline:
            time.sleep(0.2)
    else:
        code, log = 1, "the build was cut short, or crashed"
        try:
            built = try_build(folder, "--strict", site=meeting / "site")
            code, log = built.code, built.log
        finally:
            write_files(meeting, {"partial": f"{code}\n{log}"})
            (meeting / "partial").rename(outcome)
    code, _, log = outcome.read_text("utf-8").partition("\n")
    assert code == "0", log
    return Build(0, log, meeting / "site")


def _environment(extra=None):
    return {**os.environ, "PYTHONUTF8": "1", "NO_MKDOCS_2_WARNING": "1", **(extra or {})}


class Preview:
    def __init__(self, folder, url, process, log):
        self.folder, self.url, self._process, self._log = folder, url, process, log

    @property
    def log(self):
        return self._log.read_text("utf-8")

    def get(self, path):
        """The status and the body."""
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                self.url + path, timeout=PATIENCE
            ) as response:
                return response.status, response.read()
        except urllib.error.HTTPError as refusal:
            return refusal.code, refusal.read()

    def _waiting(self, wanted):
        deadline = time.monotonic() + PATIENCE
        while self._process.poll() is None and time.monotonic() < deadline:
            yield
            time.sleep(0.1)
        raise AssertionError(f"the preview never showed {wanted!r}\n{self.log}")

    def page(self, name="", showing=""):
        """Waits until the page built from `name`.md has the text `showing`."""
        for _ in self._waiting(showing):
            with contextlib.suppress(OSError):
                status, body = self.get(f"{name}/".lstrip("/"))
                if status == 200 and showing in (page := _article(body.decode())).text:
                    break
        return page

    def html(self, path, containing):
        """Waits until the HTML at `path` contains some text."""
        for _ in self._waiting(containing):
            with contextlib.suppress(OSError):
                if containing in (html := self.get(path)[1].decode()) and "</html>" in html:
                    break
        return html

    def wait_for_log(self, text):
        next(True for _ in self._waiting(text) if text in self.log)

    def edit(self, name, old, new):
        path = self.folder / "calcs" / name
        text = path.read_text("utf-8")
        assert old in text
        path.write_text(text.replace(old, new), "utf-8")


@contextlib.contextmanager
def serve(folder, *flags, mount="", host=MKDOCS):
    """A running `mkdocs serve`. `mount` is the path of the project's `site_url`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    log = folder / "serve.log"
    scratch = folder / "scratch"  # MkDocs leaves its temporary site behind when it is terminated.
    scratch.mkdir(exist_ok=True)
    with log.open("wb") as output:
        command, env = [*host, "serve", "--dev-addr", address, *flags], _environment({"TMPDIR": str(scratch)})
        process = subprocess.Popen(command, cwd=folder, env=env, stdout=output, stderr=subprocess.STDOUT)
    try:
        preview = Preview(folder, f"http://{address}/{mount}", process, log)
        preview.page()
        yield preview
    finally:
        process.terminate()
        process.wait()
