// A service instrumented with the OpenTelemetry SDK for Go. It relays a request to the URL in its X-Relay header.
package main

import (
	"context"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"

	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/trace"
)

func main() {
	exporter, err := otlptracehttp.New(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	otel.SetTracerProvider(trace.NewTracerProvider(trace.WithBatcher(exporter)))
	otel.SetTextMapPropagator(propagation.TraceContext{})

	listener, err := net.Listen("tcp", "127.0.0.1:"+os.Getenv("PORT"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("listening on http://%s\n", listener.Addr())
	log.Fatal(http.Serve(listener, otelhttp.NewHandler(http.HandlerFunc(relay), "relay")))
}

func relay(response http.ResponseWriter, request *http.Request) {
	url := request.Header.Get("X-Relay")
	if url == "" {
		return
	}
	relayed, err := http.NewRequestWithContext(request.Context(), request.Method, url, nil)
	if err != nil {
		http.Error(response, err.Error(), http.StatusBadRequest)
		return
	}
	answer, err := otelhttp.NewTransport(nil).RoundTrip(relayed)
	if err != nil {
		http.Error(response, err.Error(), http.StatusBadGateway)
		return
	}
	answer.Body.Close()
}
