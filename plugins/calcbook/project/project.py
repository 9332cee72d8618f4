"""Runs the calcs of a project, each once and after those it imports from, unless the cache has it already."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from calcbook import limits
from calcbook.config.settings import Settings, shown_path
from calcbook.diagnostics import CalcError, errors_in
from calcbook.engine.values import Binding
from calcbook.outside.files import content_of, digest, locate
from calcbook.outside.programs import PROGRAM, program_stamp
from calcbook.outside.python import Modules
from calcbook.outside.world import World
from calcbook.project.cache.saved import Need, SavedCalc
from calcbook.project.cache.store import Store, key_of
from calcbook.project.catalogue import Catalogue
from calcbook.project.importers import Importers
from calcbook.project.summary import Summary, summarise, typed_full_title
from calcbook.records.calc import Calc, Exports
from calcbook.records.runner import run
from calcbook.records.sheet import Host, Surroundings
from calcbook.syntax.statements import Import, walk


class StaleCacheError(Exception):
    """Raised when a calc runs after all, and gives other results than the cache had: its code reads the clock, say."""


class Project:
    """One build's view of the files. It keeps results, so a new one is made when they change.

    `summary` is cheap where the `store` has it; `calc` runs the calc if this process has not. `ran` lists those run.
    A project that `reruns_code` neither recalls nor stores a calc that runs Python or a program. Nor does any project
    do so for the calcs in `unstored`, or for one that rests on `overrides`. Unless it `wants_results`, the summary
    of an unstored calc has none.
    """

    def __init__(
        self,
        settings: Settings,
        paths: Iterable[Path] | None = None,
        store: Store | None = None,
        *,
        reruns_code: bool = False,
    ) -> None:
        self.settings = settings
        self.catalogue = Catalogue(settings, paths)
        self.overrides: dict[Path, dict[str, Binding]] = {}
        self.store = store
        self.unstored: set[Path] = set()
        self.wants_results = True
        self.runs_code = settings.allow_code
        self.reruns_code = reruns_code
        self.ran: list[Path] = []
        self._saved: dict[Path, SavedCalc] = {}
        self._candidates: dict[Path, tuple[str, SavedCalc | None]] = {}
        self._overridden: set[Path] = set()
        self._pending: dict[Path, Iterator[Path]] = {}  # Each with the imports that are yet to be followed.
        self._digests: dict[tuple[str, Path | None], str] = {}
        self._modules = Modules(settings.root, shown_path)
        self._instances = 0

    def add_file(self, file: Path) -> Path:
        """Adds a page that a user has named, and returns its path. That may differ by case, or by a link."""
        if file.exists():
            file = next((known for known in self.catalogue.paths if known.exists() and known.samefile(file)), file)
        self.catalogue.add(file)
        return file

    def summary(self, path: Path) -> Summary:
        """Returns a calc's summary, from the cache if that is good."""
        return self._settle(path).summary

    def full_title(self, path: Path) -> str:
        """Returns a page's id and title. It runs only if the title has a live value."""
        typed = None if path in self._saved else typed_full_title(self.catalogue.document(path))
        return self.summary(path).full_title if typed is None else typed

    def stamp(self, path: Path) -> str:
        """Returns a digest of all that went into a calc. It is "" without a store, and if that is not all known."""
        return self._settle(path).stamp

    def stored_stamp(self, path: Path) -> str:
        """Returns the stamp of a stored calc of this text, or "" if there is none. Its imports may have changed."""
        _, saved = self._candidate(path)
        return saved.stamp if saved else ""

    def calc(self, path: Path) -> Calc:
        """Returns a calc's records, running it if need be. Raises `StaleCacheError` if they belie the cache."""
        saved = self._settle(path)
        if saved.calc is None:
            with self.settings.region.applied():
                calc = self._run(path, given={}, host=None, needs=[])
                if summarise(calc, saved.summary.imports) != saved.summary:
                    raise StaleCacheError(shown_path(path))
            saved.calc = calc
        return saved.calc

    def _settle(self, path: Path) -> SavedCalc:
        """Recalls or computes a calc, after all that it imports from.

        The imports are followed with a stack of our own, since a chain of calcs can be longer than Python's.
        """
        if path in self._saved:
            return self._saved[path]
        self.catalogue.add(path)
        self._pending[path] = iter(self.imported_by(path))
        while path not in self._saved:
            current = next(reversed(self._pending))
            waiting = (calc for calc in self._pending[current] if calc not in self._saved and calc not in self._pending)
            if following := next(waiting, None):
                self._pending[following] = iter(self.imported_by(following))
                continue
            if current in self.overrides or not self._overridden.isdisjoint(self.imported_by(current)):
                self._overridden.add(current)
            with self.settings.region.applied():
                self._saved[current] = self._recall(current) or self._compute(current)
            del self._pending[current]
        return self._saved[path]

    def _candidate(self, path: Path) -> tuple[str, SavedCalc | None]:
        """Returns the key of the calc's own text, and what the store has for that text."""
        if path not in self._candidates:
            document, settings = self.catalogue.identified(path), self.settings
            key = key_of(document.source.name, document.source.text, str(path), settings.computing)
            saved = None
            if self.store is not None and path not in self.unstored and not document.items:
                saved = self.store.get(f"calc {path}", key, SavedCalc.from_bytes)
            self._candidates[path] = key, saved
        return self._candidates[path]

    def _recall(self, path: Path) -> SavedCalc | None:
        """Returns the stored calc, if its files and its imports are still what they were."""
        _, saved = self._candidate(path)
        if saved is None or not self._is_repeatable(path, saved.summary):
            return None
        if any(self._digest_of(name, path) != was for name, was in saved.summary.files.items()):
            return None
        if any(self._need(need.calc, need.names, is_template=need.is_template) != need for need in saved.needs):
            return None
        return saved

    def _compute(self, path: Path) -> SavedCalc:
        """Runs a calc, and stores it if it may be recalled."""
        needs: list[Need] = []
        calc = self._run(path, given={}, host=None, needs=needs)
        summary = summarise(calc, self._import_ids(path), with_results=self.wants_results or path not in self.unstored)
        saved = SavedCalc("", tuple(dict.fromkeys(needs)), summary, calc)
        if summary.has_code:
            self._digests.clear()  # It may have written a file that another calc reads.
        if self.store is not None and self._is_repeatable(path, summary):
            key, _ = self._candidate(path)
            # What code returns is not decided by its inputs alone, so there the results go into the stamp too.
            results = (summary.results, summary.entries) if summary.has_code else ""
            saved.stamp = key_of(key, saved.needs, summary.files, results)
            if path not in self.unstored:
                self.store.put(f"calc {path}", key, saved, SavedCalc.to_bytes)
        return saved

    def _is_repeatable(self, path: Path, summary: Summary) -> bool:
        """Returns whether a run stands for any other with the same text, files and imports.

        One with an error does not, since that may be a passing one, such as a time limit.
        """
        if path in self._overridden or (self.reruns_code and summary.has_code):
            return False
        return not errors_in(summary.diagnostics) and not summary.broken

    def _digest_of(self, name: str, page: Path) -> str:
        """Returns the digest of a file which a calc read, as it is now."""
        known_as = name, page.parent if name.startswith(PROGRAM) else None
        if known_as not in self._digests:
            try:
                if name.startswith(PROGRAM):
                    self._digests[known_as] = program_stamp(name.removeprefix(PROGRAM), page.parent)
                else:
                    file = locate(name, self.settings.root, self.settings.bounds)
                    self._digests[known_as] = digest(content_of(file, name))
            except CalcError:
                self._digests[known_as] = ""
        return self._digests[known_as]

    def _need(self, calc_id: str, names: tuple[str, ...], *, is_template: bool) -> Need:
        """Returns an import with the digest that it has now, which may be that of its error."""
        try:
            source = self._find(calc_id)
        except CalcError as fault:
            return Need(calc_id, names, is_template, key_of(fault.message))
        saved = self._settle(source)
        if self.store is None:
            return Need(calc_id, names, is_template, "")
        return Need(calc_id, names, is_template, key_of(saved.identity if is_template else saved.digest_parts(names)))

    def _run(self, path: Path, given: Mapping[str, Binding], host: Host | None, needs: list[Need]) -> Calc:
        """Runs a calc, by itself or as a template for a `host`, and adds each of its imports to `needs`."""

        def upstream(calc_id: str, names: tuple[str, ...]) -> Exports:
            needs.append(self._need(calc_id, names, is_template=False))
            saved = self._settle(source := self._find(calc_id))
            if (exports := saved.exports(names)) is None:
                self.calc(source)
                exports = saved.exports(names)
            assert exports is not None
            return exports

        def template(calc_id: str) -> Calc:
            needs.append(self._need(calc_id, (), is_template=True))
            return self.calc(self._find(calc_id))

        def instance(calc_id: str, values: Mapping[str, Binding], its_host: Host) -> Calc:
            self._instances += 1
            if self._instances > limits.TEMPLATE_RUNS or its_host.number.count(".") > limits.TEMPLATE_DEPTH:
                most = f"{limits.TEMPLATE_RUNS} runs, {limits.TEMPLATE_DEPTH} deep"
                raise CalcError(f"this calc runs more templates than the limit of {most}")
            return self._run(self._find(calc_id), values, its_host, needs)

        settings = self.settings
        world = World(path.parent, settings.bounds, self._modules, allows_code=self.runs_code)
        overrides = {**self.overrides.get(path, {}), **given}
        surroundings = Surroundings(settings.options, upstream, template, instance, world, overrides, host)
        if host is not None:
            return run(self.catalogue.document(path), surroundings)
        self.ran.append(path)
        counted, self._instances = self._instances, 0
        try:
            return run(self.catalogue.document(path), surroundings)
        finally:
            self._instances = counted

    def _find(self, calc_id: str) -> Path:
        """Returns the path of a calc to import from, unless that would close a cycle."""
        path = self.catalogue.find(calc_id)
        if path in self._pending:
            pending = list(self._pending)
            ring = [self.catalogue.identified(calc).id for calc in pending[pending.index(path) :]]
            hint = "move the values that they share into a calc of their own" if len(ring) > 1 else ""
            raise CalcError(f"these imports form a cycle: {' imports '.join([ring[-1], *ring])}", hint)
        return path

    def _import_ids(self, path: Path) -> tuple[str, ...]:
        saved = self._saved.get(path) or self._candidate(path)[1]
        if saved is not None:
            return saved.summary.imports
        statements = self.catalogue.document(path).statements
        return tuple(dict.fromkeys(statement.calc for statement in walk(statements) if isinstance(statement, Import)))

    def imported_by(self, path: Path) -> list[Path]:
        """Returns the calcs that a calc imports from. One that does not exist is reported when the import runs."""
        found: dict[Path, None] = {}
        for calc_id in self._import_ids(path):
            with suppress(CalcError):
                found[self.catalogue.find(calc_id)] = None
        return list(found)

    def with_upstream(self, *paths: Path) -> list[Path]:
        """Returns these calcs and all that they rest on, each after those it imports from. None has to run for it."""
        ordered: list[Path] = []
        reached: set[Path] = set()
        trail: list[tuple[Path | None, Iterator[Path]]] = [(None, iter(paths))]
        while trail:
            current, upstream = trail[-1]
            if (following := next((calc for calc in upstream if calc not in reached), None)) is None:
                trail.pop()
                if current is not None:
                    ordered.append(current)
            else:
                reached.add(following)
                self.catalogue.add(following)
                trail.append((following, iter(self.imported_by(following))))
        return ordered

    def calc_paths(self) -> list[Path]:
        """Returns the pages that are calcs, in the order of the navigation."""
        return self.catalogue.in_navigation_order(
            path for path in list(self.catalogue.paths) if self.summary(path).is_calc
        )

    def users_of(self, path: Path) -> list[Path]:
        """Returns the calcs that import from a calc, in the order of the navigation. None has to run for it."""
        return self.importers.of(path)

    @cached_property
    def importers(self) -> Importers:
        return Importers(self.catalogue, self.catalogue.in_navigation_order(self.catalogue.paths), self.imported_by)
