openapi: 3.0.3
info: { title: Shop, version: "1" }
paths:
  /orders/7:
    get:
      operationId: getOrder
      responses:
        "200":
          description: The order
          content: { application/json: { schema: { type: object } } }
    delete:
      responses:
        "204": { description: Gone }
