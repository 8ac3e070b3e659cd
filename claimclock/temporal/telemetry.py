"""Brings the logs and metrics of the SDK's core, which is not Python, in with our own."""

import asyncio
import logging
from bisect import bisect_left
from collections import defaultdict
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from functools import cache
from itertools import accumulate

from prometheus_client import REGISTRY, Metric
from prometheus_client.registry import Collector
from temporalio import runtime

# Seconds for the SDK's latencies; its few histograms of sizes have a useful sum and count.
BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 60.0, float("inf"))
BUFFERED_UPDATES, DRAIN_SECONDS = 50_000, 1
Series = tuple[str, tuple[tuple[str, object], ...]]


class SdkMetrics(Collector):
    """The SDK gives each update apart, with labels that vary within one metric; this adds them up."""

    def __init__(self) -> None:
        self.buffer = runtime.MetricBuffer(BUFFERED_UPDATES, runtime.MetricBufferDurationFormat.SECONDS)
        self._metrics: dict[str, runtime.BufferedMetric] = {}
        self._values: defaultdict[Series, float] = defaultdict(float)
        self._buckets: defaultdict[Series, list[int]] = defaultdict(lambda: [0] * len(BUCKETS))

    def drain(self) -> None:
        for update in self.buffer.retrieve_updates():
            metric = self._metrics.setdefault(update.metric.name, update.metric)
            series = metric.name, tuple(sorted(update.attributes.items()))
            if metric.kind == runtime.BUFFERED_METRIC_KIND_GAUGE:
                self._values[series] = update.value
            else:
                self._values[series] += update.value
            if metric.kind == runtime.BUFFERED_METRIC_KIND_HISTOGRAM:
                self._buckets[series][bisect_left(BUCKETS, update.value)] += 1

    def collect(self) -> Iterator[Metric]:
        families: dict[str, Metric] = {}
        for (name, attributes), value in self._values.copy().items():
            metric, labels = self._metrics[name], {label: str(given) for label, given in attributes}
            kind = {runtime.BUFFERED_METRIC_KIND_COUNTER: "counter", runtime.BUFFERED_METRIC_KIND_GAUGE: "gauge"}.get(
                metric.kind, "histogram"
            )
            family = families.setdefault(name, Metric(name, metric.description or name, kind))
            family.add_sample(name + {"counter": "_total", "gauge": "", "histogram": "_sum"}[kind], labels, value)
            if kind == "histogram":
                counts = list(accumulate(self._buckets[name, attributes]))
                for bound, count in zip(BUCKETS, counts, strict=True):
                    family.add_sample(f"{name}_bucket", labels | {"le": str(bound).replace("inf", "+Inf")}, count)
                family.add_sample(f"{name}_count", labels, counts[-1])
        return iter(families.values())


@cache
def _install() -> SdkMetrics:
    metrics = SdkMetrics()
    # A record's fields can quote a failure's message; `logs` picks the harmless ones.
    forwarding = runtime.LogForwardingConfig(
        logging.getLogger("temporalio.core"), append_target_to_name=False, append_log_fields_to_message=False
    )
    logs = runtime.LoggingConfig(runtime.LoggingConfig.default.filter, forwarding)
    own = runtime.Runtime(telemetry=runtime.TelemetryConfig(logging=logs, metrics=metrics.buffer))
    runtime.Runtime.set_default(own, error_if_already_set=False)
    REGISTRY.register(metrics)
    return metrics


@asynccontextmanager
async def sdk_telemetry() -> AsyncIterator[None]:
    """Covers the clients that connect within it, and their workers."""
    metrics = _install()

    async def keep_draining() -> None:
        while True:
            await asyncio.sleep(DRAIN_SECONDS)
            metrics.drain()

    draining = asyncio.create_task(keep_draining())
    try:
        yield
    finally:
        draining.cancel()
