"""Connects to Temporal as the settings say."""

import asyncio
import dataclasses
from contextlib import suppress

from temporalio.api.workflowservice.v1 import DescribeNamespaceRequest
from temporalio.client import Client
from temporalio.contrib.pydantic import pydantic_data_converter
from temporalio.converter import DataConverter, DefaultFailureConverterWithEncodedAttributes
from temporalio.service import RPCError, RPCStatusCode, TLSConfig

from claimclock.basics.errors import ClaimclockError, Unavailable
from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.temporal.embedded import running_address
from claimclock.temporal.keys import encryption

CONNECT_SECONDS = 6


def data_converter(settings: Settings) -> DataConverter:
    if not (codec := encryption(settings)):
        return pydantic_data_converter
    return dataclasses.replace(
        pydantic_data_converter,
        payload_codec=codec,
        failure_converter_class=DefaultFailureConverterWithEncodedAttributes,
    )


def tls_config(settings: Settings) -> TLSConfig | bool:
    """On by itself with an API key or any TLS setting, unless turned off outright."""
    paths = (settings.temporal_tls_ca, settings.temporal_tls_cert, settings.temporal_tls_key)
    implied = any(paths) or settings.temporal_tls_server_name or settings.temporal_api_key
    if not (implied if settings.temporal_tls is None else settings.temporal_tls):
        return False
    ca, cert, key = (path.read_bytes() if path else None for path in paths)
    return TLSConfig(
        server_root_ca_cert=ca, domain=settings.temporal_tls_server_name, client_cert=cert, client_private_key=key
    )


async def connect(settings: Settings, *, patient: bool = False) -> Client:
    """To the outside Temporal if one is set, else to the embedded one. Be `patient` with one that is starting."""
    for _ in range(150 * patient):
        with suppress(ClaimclockError):
            return await _connect(settings)
        await asyncio.sleep(0.1)
    return await _connect(settings)


async def _connect(settings: Settings) -> Client:
    outside = settings.temporal_address
    address = outside or running_address(settings.data_dir)
    if not address:
        raise Unavailable(
            Text(
                "Temporal недоступен: для {folder} не запущен claimclock serve",
                "Temporal is unreachable: `claimclock serve` is not running on {folder}",
                folder=settings.data_dir,
            )
        )
    api_key = settings.temporal_api_key.get_secret_value() if outside and settings.temporal_api_key else None
    converter, tls = data_converter(settings), bool(outside) and tls_config(settings)
    try:
        async with asyncio.timeout(CONNECT_SECONDS):
            client = await Client.connect(
                address, namespace=settings.temporal_namespace, api_key=api_key, tls=tls, data_converter=converter
            )
            await client.workflow_service.describe_namespace(DescribeNamespaceRequest(namespace=client.namespace))
    except RPCError as error:
        if error.status is RPCStatusCode.NOT_FOUND:
            raise ClaimclockError(f"Temporal at {address} has no namespace {settings.temporal_namespace}") from None
        raise _unreachable(address, error.message) from None
    except (RuntimeError, ValueError, TimeoutError) as error:
        raise _unreachable(
            address, "connection refused" if "refused" in str(error) else str(error) or "no answer"
        ) from None
    return client


def _unreachable(address: str, why: str) -> Unavailable:
    values = {"address": address, "why": why.splitlines()[0][:200]}
    return Unavailable(
        Text(
            "Temporal по адресу {address} недоступен ({why})", "Temporal is unreachable at {address} ({why})", **values
        )
    )
