// Knows nothing of Krait. OpenTelemetry reports its calls, to wherever OTEL_EXPORTER_OTLP_ENDPOINT says.
const { OTLPTraceExporter } = require('@opentelemetry/exporter-trace-otlp-proto');
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const { resourceFromAttributes } = require('@opentelemetry/resources');
const { BatchSpanProcessor, NodeTracerProvider } = require('@opentelemetry/sdk-trace-node');

const provider = new NodeTracerProvider({
  resource: resourceFromAttributes({ 'service.name': 'billing' }),
  // By default spans would wait for five seconds.
  spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter(), { scheduledDelayMillis: 20 })],
});
provider.register();
new HttpInstrumentation().setTracerProvider(provider);

// Only now, so that it is instrumented.
const { createServer } = require('node:http');

const server = createServer((request, response) => {
  const receipt = `paid-${request.url.split('/').at(-1)}`;
  response.writeHead(201, { 'Content-Type': 'application/json' }).end(JSON.stringify({ receipt }));
});
server.listen(0, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
