"""The attributes by which Temporal lists claims, and their registration."""

import logging
from datetime import timedelta

from temporalio.api.enums.v1 import IndexedValueType
from temporalio.api.operatorservice.v1 import AddSearchAttributesRequest, ListSearchAttributesRequest
from temporalio.client import Client
from temporalio.common import SearchAttributeKey
from temporalio.service import RPCError, RPCStatusCode

NUMBER = SearchAttributeKey.for_keyword("ClaimNumber")
STATE = SearchAttributeKey.for_keyword("ClaimState")
RULEBOOK = SearchAttributeKey.for_keyword("ClaimRulebook")
NEXT_DUE = SearchAttributeKey.for_datetime("ClaimNextDue")
OVERDUE = SearchAttributeKey.for_bool("ClaimOverdue")
STALLED = SearchAttributeKey.for_bool("ClaimStalled")
TYPES = {
    key.name: IndexedValueType.ValueType(key.indexed_value_type)
    for key in (NUMBER, STATE, RULEBOOK, NEXT_DUE, OVERDUE, STALLED)
}

_NAMES_THEM_ALL = (
    "ClaimNumber = '' AND ClaimState = '' AND ClaimRulebook = '' AND ClaimNextDue < '2000-01-01T00:00:00Z' "
    "AND ClaimOverdue = true AND ClaimStalled = true"
)
_PASSING = (
    RPCStatusCode.UNAVAILABLE,
    RPCStatusCode.DEADLINE_EXCEEDED,
    RPCStatusCode.CANCELLED,
    RPCStatusCode.RESOURCE_EXHAUSTED,
)
_TIME_LIMIT = timedelta(seconds=5)
log = logging.getLogger(__name__)


class SearchAttributes:
    """A workflow that writes an attribute unknown to its namespace is stuck, so none does until they are `usable`."""

    def __init__(self, client: Client) -> None:
        self.client, self.usable = client, False
        self._said = False

    async def register(self) -> None:
        """Adds the missing ones where that is allowed. Harmless to repeat."""
        try:
            obstacle = await self._add_missing()
            if not obstacle:
                # A query works where the operator's API is closed, and only once the namespace has learnt the names.
                await self.client.count_workflows(_NAMES_THEM_ALL, rpc_timeout=_TIME_LIMIT)
        except RPCError as error:
            if error.status in _PASSING:
                return
            obstacle = error.message
        self.usable = not obstacle
        if obstacle and not self._said:
            log.warning("claims run without search attributes until %s are registered: %s", ", ".join(TYPES), obstacle)
            self._said = True

    async def _add_missing(self) -> str | None:
        """Returns what stands in the way, if it can tell."""
        operator, namespace = self.client.operator_service, self.client.namespace
        try:
            asked = ListSearchAttributesRequest(namespace=namespace)
            known = (await operator.list_search_attributes(asked, timeout=_TIME_LIMIT)).custom_attributes
            if mistyped := [name for name, kind in TYPES.items() if known.get(name, kind) != kind]:
                return f"{mistyped[0]} has another type"
            if missing := {name: kind for name, kind in TYPES.items() if name not in known}:
                added = AddSearchAttributesRequest(namespace=namespace, search_attributes=missing)
                await operator.add_search_attributes(added, timeout=_TIME_LIMIT)
        except RPCError as error:
            # Not allowed, no room, or another worker was first: the query decides.
            log.debug("search attributes were not added: %s", error.message)
        return None
