"""Import paths of earlier releases, and where their contents are now. Paths are written without `claimclock.`.

To move or rename something that a release had, add a line to one of the two tables. The project's own code uses
the new paths only, and mypy sees no others.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# An old module, and the modules that now hold its names. The old one may still exist: it is then asked first.
MODULES: dict[str, tuple[str, ...]] = {
    "registers.batches": ("registers.importing.batches",),
    "registers.cells": ("registers.reading.cells",),
    "registers.choices": ("registers.reading.choices",),
    "registers.chronicle": ("dossier.plain_text",),
    "registers.details": ("registers.whole_claim",),
    "registers.dossiers": ("dossier.archive",),
    "registers.doubts": ("registers.rebuilding.hold_back_acts",),
    "registers.drafts": ("registers.rebuilding.draft_claims",),
    "registers.export": ("registers.writing.export",),
    "registers.findings": ("registers.writing.audit_report",),
    "registers.handlers": ("registers.importing.match_handlers",),
    "registers.headings": ("registers.reading.headings",),
    "registers.history": ("registers.rebuilding.take_steps",),
    "registers.importing": ("registers.importing.whole_file",),
    "registers.jobs": ("registers.importing.jobs",),
    "registers.mending": ("registers.writing.refused_rows",),
    "registers.merging": ("registers.rebuilding.merge_steps",),
    "registers.options": ("registers.reading.options",),
    "registers.policies": ("registers.rebuilding.group_by_policy",),
    "registers.sheets": ("registers.reading.sheets",),
    "registers.sheets.biff": ("registers.reading.sheets.biff",),
    "registers.sheets.delimited": ("registers.reading.sheets.delimited",),
    "registers.sheets.grid": ("registers.reading.sheets.grid",),
    "registers.sheets.ods": ("registers.reading.sheets.ods",),
    "registers.sheets.package": ("registers.reading.sheets.package",),
    "registers.sheets.worksheet": ("registers.reading.sheets.worksheet",),
    "registers.sheets.xls": ("registers.reading.sheets.xls",),
    "registers.sheets.xlsx": ("registers.reading.sheets.xlsx",),
    "registers.siblings": ("registers.importing.stored_claims",),
    "registers.starter": ("registers.writing.template",),
    "registers.table": ("registers.reading.register",),
    "registers.timeline": ("registers.step_columns",),
    "registers.units": ("registers.reading.units",),
    "registers.writing": ("registers.writing.spreadsheet",),
    "registers.memory": (),
    "states.case": ("states.opening",),
    "states.deadlines": ("states.milestones",),
    "states.effects": ("states.machine", "states.steps.documents", "states.steps.recovery"),
    "states.effects.aftermath": ("states.steps.recovery",),
    "states.effects.base": (),
    "states.effects.decision": ("states.steps.decision",),
    "states.effects.deferrals": ("states.steps.deferral",),
    "states.effects.evidence": ("states.steps.documents",),
    "states.effects.payment": ("states.steps.payout",),
    "states.facts": ("states.state", "states.records"),
    "states.guards": (),
    "states.guards.aftermath": ("states.steps.complaints", "states.steps.recovery", "states.steps.returns"),
    "states.guards.base": ("states.refusals",),
    "states.guards.corrections": ("states.correcting",),
    "states.guards.dates": ("states.dates",),
    "states.guards.decision": ("states.steps.decision", "states.steps.grounds"),
    "states.guards.deferrals": ("states.steps.deferral",),
    "states.guards.evidence": ("states.steps.documents", "states.steps.inspection", "states.steps.loss"),
    "states.guards.payment": ("states.steps.payout", "states.steps.penalty", "states.steps.closing"),
    "states.journal": ("states.history",),
    "states.machine": ("states.state",),
    "states.spelling": ("states.correcting",),
    "web.api.department": ("web.api.monitoring",),
    "web.pages.account": ("web.pages.account.profile",),
    "web.pages.attachments": ("web.pages.handler.attachments",),
    "web.pages.board": ("web.pages.supervisor.board",),
    "web.pages.claim": ("web.pages.handler.claim",),
    "web.pages.claimant": ("web.pages.claimant.status",),
    "web.pages.exports": ("web.pages.handler.exports",),
    "web.pages.feed": ("web.pages.account.calendar_feed",),
    "web.pages.fields": ("web.pages.forms.fields",),
    "web.pages.forms": ("web.pages.forms.form",),
    "web.pages.imports": ("web.pages.supervisor.imports",),
    "web.pages.journal": ("web.pages.display.journal",),
    "web.pages.labels": ("web.pages.display.labels",),
    "web.pages.opening_form": ("web.pages.forms.opening",),
    "web.pages.people_forms": ("web.pages.forms.people",),
    "web.pages.preview": ("web.pages.forms.preview",),
    "web.pages.reassign": ("web.pages.supervisor.reassign",),
    "web.pages.register": ("web.pages.handler.register_claim",),
    "web.pages.rows": ("web.pages.display.list_rows",),
    "web.pages.sign_in": ("web.pages.account.sign_in",),
    "web.pages.staff": ("web.pages.supervisor.staff",),
    "web.pages.step_forms": ("web.pages.forms.steps",),
    "web.pages.steps": ("web.pages.handler.take_step",),
    "web.pages.timeline": ("web.pages.display.timeline",),
    "web.pages.uploads": ("web.pages.forms.uploads",),
    "web.pages.vocabulary": ("web.pages.display.vocabulary",),
    "web.pages.wording": ("web.pages.display.messages",),
    "web.pages.work": ("web.pages.handler.claim_lists",),
}

# An old name, and what it is called now.
NAMES: dict[str, str] = {
    "registers.Download": "registers.writing.spreadsheet.Download",
    "registers.Job": "registers.importing.jobs.Job",
    "registers.MOST_BYTES": "registers.limits.MOST_BYTES",
    "registers.Options": "registers.reading.options.Options",
    "registers.Summary": "registers.outcome.Summary",
    "registers.confirm_import": "registers.importing.jobs.confirm_import",
    "registers.dossier": "dossier.archive.dossier",
    "registers.export_claims": "registers.writing.export.export_claims",
    "registers.get_job": "registers.importing.jobs.get_job",
    "registers.recent_jobs": "registers.importing.jobs.recent_jobs",
    "registers.refused_rows": "registers.importing.jobs.refused_rows",
    "registers.start_import": "registers.importing.jobs.start_import",
    "registers.template": "registers.writing.template.template",
    "states.effects.note_expired_deferral": "states.machine.note_stage_reached_with_time",
    "rulebooks.schema.DeadlineRule": "law.duties.TermRule",
    "states.machine.RULES": "states.step.STEPS",
    "activities.recording.Doorbell": "activities.recording.SignalThrottle",
    "worker.Keeper": "worker.ChangeMonitor",
}

_ROOT = "claimclock."


def _parent(path: str) -> str:
    return path.rpartition(".")[0]


def old_name(path: str, name: str) -> Any:
    """What the module at `path` once had under `name`."""
    old = f"{path}.{name}".removeprefix(".")
    if old in NAMES:
        home, _, new_name = NAMES[old].rpartition(".")
        return getattr(import_module(_ROOT + home), new_name)
    if old in MODULES:
        return import_module(_ROOT + old)
    # `from package import module` asks here before it imports the module, and must not get a namesake.
    folders = vars(import_module(_ROOT + path)).get("__path__") if path in MODULES else None
    if not name.startswith("__") and not (folders and PathFinder.find_spec(name, folders)):
        for home in MODULES.get(path, ()):
            if name in (names := vars(import_module(_ROOT + home))):
                return names[name]
    raise AttributeError(f"module {(_ROOT + path).rstrip('.')!r} has no attribute {name!r}")


def _add_old_names(module: ModuleType, path: str) -> None:
    def missing(name: str) -> Any:
        if name != "__all__":
            return old_name(path, name)
        homes = [module, *(import_module(_ROOT + home) for home in MODULES.get(path, ()))]
        renamed = [old.rpartition(".")[2] for old in NAMES if _parent(old) == path]
        return sorted({each for home in homes for each in vars(home) if not each.startswith("_")}.union(renamed))

    vars(module)["__getattr__"] = missing


class _Loader:
    """Loads a module that has lost names, or stands in for one that is gone (`real` is None)."""

    def __init__(self, path: str, real: Any, has_entries: bool) -> None:
        self._path, self._real, self._has_entries = path, real, has_entries

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = MODULES.get(self._path, ())
        if self._real:
            assert module.__spec__
            module.__loader__ = module.__spec__.loader = self._real
            self._real.exec_module(module)
        elif len(homes) == 1 and not self._has_entries:
            # The very same module, so that what a program sets in it takes effect.
            sys.modules[module.__name__] = import_module(_ROOT + homes[0])
            return
        _add_old_names(module, self._path)


class _Finder:
    def __init__(self) -> None:
        self._with_entries = {_parent(old) for old in (*MODULES, *NAMES)}

    def find_spec(self, name: str, folders: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        path = name.removeprefix(_ROOT)
        if path == name or (path not in MODULES and path not in self._with_entries):
            return None
        spec = PathFinder.find_spec(name, folders)
        # A folder with no `__init__.py` is what a checkout leaves of a package that is gone.
        if spec is None or spec.origin is None:
            spec = ModuleSpec(name, None, is_package=True)
        spec.loader = _Loader(path, spec.loader, path in self._with_entries)  # type: ignore[assignment]
        return spec


def serve_old_paths() -> None:
    # Temporal's sandbox imports the package anew for each workflow, but shares the list of finders.
    if not any(type(finder).__module__ == __name__ for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
