"""Every job, by the name of its command and of its button's tag."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from wadecast_jobs.job import Runnable

_NAMES = ("outlook", "combine", "smooth", "fit", "forecast", "mapping", "assumptions")


class _Jobs(Mapping[str, Runnable]):
    """Imports a job only when it is wanted: "fit" is `FIT` in fit/job.py."""

    def __getitem__(self, name: str) -> Runnable:
        if name not in _NAMES:
            raise KeyError(name)
        job: Runnable = getattr(import_module(f"wadecast_jobs.{name}.job"), name.upper())
        return job

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


JOBS = _Jobs()
