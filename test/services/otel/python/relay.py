"""A service instrumented with the OpenTelemetry SDK for Python. It relays a request to the URL in its X-Relay header."""

import asyncio
import logging
import os
from urllib import request

import uvicorn
from opentelemetry import metrics, trace
from opentelemetry.exporter.otlp.proto.http._log_exporter import OTLPLogExporter
from opentelemetry.exporter.otlp.proto.http.metric_exporter import OTLPMetricExporter
from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
from opentelemetry.instrumentation.asgi import OpenTelemetryMiddleware
from opentelemetry.instrumentation.urllib import URLLibInstrumentor
from opentelemetry.sdk._logs import LoggerProvider, LoggingHandler
from opentelemetry.sdk._logs.export import SimpleLogRecordProcessor
from opentelemetry.sdk.metrics import MeterProvider
from opentelemetry.sdk.metrics.export import PeriodicExportingMetricReader
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor

tracers = TracerProvider()
tracers.add_span_processor(BatchSpanProcessor(OTLPSpanExporter()))
trace.set_tracer_provider(tracers)
meters = MeterProvider([PeriodicExportingMetricReader(OTLPMetricExporter())])
metrics.set_meter_provider(meters)
loggers = LoggerProvider()
loggers.add_log_record_processor(SimpleLogRecordProcessor(OTLPLogExporter()))
log = logging.getLogger("relay")
log.addHandler(LoggingHandler(logger_provider=loggers))
URLLibInstrumentor().instrument()


class Complaints(logging.Handler):
    """Keeps what the exporters log when the collector refuses them."""

    lines = []

    def emit(self, record):
        self.lines.append(record.getMessage())


logging.getLogger("opentelemetry.exporter").addHandler(Complaints())


def export_metrics_and_logs():
    log.warning("a line to export")
    meters.get_meter("relay").create_counter("exports").add(1)
    meters.force_flush()
    return "\n".join(Complaints.lines)


async def relay(scope, _receive, send):
    url = dict(scope["headers"]).get(b"x-relay")
    if url:
        await asyncio.to_thread(request.urlopen, request.Request(url.decode(), method=scope["method"]))
    body = export_metrics_and_logs() if scope["path"] == "/complaints" else ""
    await send({"type": "http.response.start", "status": 200, "headers": [(b"content-type", b"text/plain")]})
    await send({"type": "http.response.body", "body": body.encode()})


uvicorn.run(OpenTelemetryMiddleware(relay), host="127.0.0.1", port=int(os.environ["PORT"]), lifespan="off", interface="asgi3")
