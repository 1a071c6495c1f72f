"""Work that runs beside the server, with progress. Asking for the same work again gives the same job."""

import secrets
import shutil
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from colortx.calls import calling
from colortx.errors import ColortxError, in_silence, note_lines, recording
from colortx.messages import Message, as_flag
from colortx.progress import Cancelled
from colortx.web.form import Form

_KEPT, _KEPT_HEAVY = 8, 3
"""Of each kind of work, this many finished jobs are kept. Those that hold a preview take a few hundred megabytes."""


class Job:
    """One piece of work.

    Attributes:
        folder: Where it writes the files that can be downloaded.
        state: What the page is told: `status` (running, done, failed or cancelled), `step`, `done`, `messages`, and
            the work's own `result`.
        kept: Whatever the work has left for later requests, such as a preview.
    """

    def __init__(self, work: "Work", form: Form, jobs: "Jobs") -> None:
        self.id, self.work, self.form, self.jobs = secrets.token_hex(8), work, form, jobs
        self.folder = Path(".results", self.id)
        self.state: dict[str, Any] = {
            "id": self.id,
            "status": "running",
            "step": "Starting",
            "done": None,
            "messages": [],
        }
        self.kept: Any = None
        self.finished, self.cancelled = threading.Event(), threading.Event()
        self.folder.mkdir(parents=True)
        threading.Thread(target=self._run, daemon=True).start()

    def download(self, path: Path | str, label: str) -> dict[str, str]:
        """The link to a file in `folder`."""
        return {"label": label, "name": Path(path).name, "url": f"jobs/{self.id}/files/{Path(path).name}"}

    def _run(self) -> None:
        outcome: dict[str, Any] = {"status": "failed"}
        error, progress = None, lambda step: self.state.update(step=step, done=getattr(step, "done", None))
        with in_silence(), calling(progress=progress, cancelled=self.cancelled, wording=as_flag), recording() as told:
            try:
                outcome = {"status": "done", "result": self.work(self) | {"notes": note_lines()}}
            except Cancelled:
                outcome = {"status": "cancelled"}
            except ColortxError as refusal:
                error = refusal.message
            except MemoryError:
                error = Message("the input is too large for this machine's memory.")
            except Exception as fault:  # The page must hear of it, or it would wait for ever.
                traceback.print_exc()
                error = Message(f"colortx failed ({fault!r}). The terminal has the details.")
        shown = [("warning", each) for each in told if each.subject is None] + ([("error", error)] if error else [])
        folder = str(self.folder / "_")[:-1]
        outcome["messages"] = [
            {"kind": kind, "text": each.worded(as_flag).replace(folder, ""), "field": self.form.field_of(each)}
            for kind, each in shown
        ]
        self.state = self.state | outcome
        self.finished.set()


Work = Callable[[Job], dict[str, Any]]


class Jobs:
    """The server's jobs, from the one that was wanted longest ago to the newest."""

    def __init__(self) -> None:
        self._jobs: dict[object, Job] = {}
        self._lock = threading.Lock()

    def start(self, work: Work, form: Form) -> Job:
        """The job for this work on these values. One that failed or was cancelled is tried again."""
        with self._lock:
            job = self._jobs.pop(key := (work, form.key), None)
            if job is None or job.cancelled.is_set() or job.state["status"] == "failed":
                if job is not None:
                    self._jobs[job.id] = job  # It may still be ending.
                job = Job(work, form, self)
            self._jobs[key] = job
            self._prune(work)
        return job

    def _prune(self, work: Work) -> None:
        finished = [key for key, job in self._jobs.items() if job.work is work and job.finished.is_set()]
        heavy = [key for key in finished if self._jobs[key].kept is not None]
        for key in {*finished[:-_KEPT], *heavy[:-_KEPT_HEAVY]}:
            shutil.rmtree(self._jobs.pop(key).folder, ignore_errors=True)

    def find(self, name: str) -> Job | None:
        with self._lock:
            return next((job for job in self._jobs.values() if job.id == name), None)

    def result_of(self, work: Work, form: Form) -> Job:
        """Within a job: another one that it needs, once that has succeeded."""
        job = self.start(work, form)
        job.finished.wait()
        if job.state["status"] == "cancelled":
            raise Cancelled
        if job.state["status"] == "failed":
            raise ColortxError(job.state["messages"][-1]["text"])
        return job

    def stop(self) -> None:
        """Cancel every job, and give each a moment to end."""
        with self._lock:
            jobs = list(self._jobs.values())
        for job in jobs:
            job.cancelled.set()
        for job in jobs:
            job.finished.wait(5)
