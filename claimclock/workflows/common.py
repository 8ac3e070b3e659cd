"""What the workflows share: their ids, and how they wait."""

from collections.abc import Callable
from datetime import datetime

from temporalio import workflow

POST_OFFICE, DIGESTS, SWEEP = "post-office", "digests", "sweep"
# The post office's one signal, and its name in release 0.1.0.
SEND_LETTERS, RING = "send_letters", "ring"
# Far below the server's limit: a workflow that has left a worker's cache is replayed before its next step.
# Recorded histories depend on this number; change it only behind `workflow.patched`.
LONGEST_HISTORY = 400


def workflow_id(task_queue: str, name: str) -> str:
    """The queue's name keeps two departments apart in one namespace."""
    return f"{task_queue}/{name}"


def claim_workflow_id(task_queue: str, claim_id: str) -> str:
    return workflow_id(task_queue, f"claim/{claim_id}")


def history_is_long() -> bool:
    info = workflow.info()
    return info.is_continue_as_new_suggested() or info.get_current_history_length() > LONGEST_HISTORY


async def sleep_until(moment: datetime | None, unless: Callable[[], bool], summary: str | None = None) -> bool:
    """True if the moment came; False if `unless` cut the sleep short. With no moment there is no timer."""
    if moment and moment <= workflow.now():
        return True
    try:
        timeout = moment - workflow.now() if moment else None
        await workflow.wait_condition(unless, timeout=timeout, timeout_summary=summary)
    except TimeoutError:
        return True
    return False
