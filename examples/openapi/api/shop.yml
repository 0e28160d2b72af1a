openapi: 3.0.3
info: { title: Demo shop, version: "1" }
servers:
  - url: http://localhost:3000
security:
  - token: []

paths:
  /login:
    post:
      operationId: login
      summary: Exchange the password for a token
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [password]
              properties:
                password: { type: string, example: oolong-at-five }
      responses:
        "200":
          description: A token
          content:
            application/json:
              schema:
                type: object
                required: [token]
                properties:
                  token: { type: string }
        "400": { $ref: "#/components/responses/Error" }
        "401": { $ref: "#/components/responses/Error" }

  /products:
    get:
      operationId: listProducts
      security: []
      responses:
        "200":
          description: All products
          content:
            application/json:
              schema: { type: array, items: { $ref: "schemas.yml#/Product" } }

  /products/{sku}:
    get:
      operationId: getProduct
      security: []
      parameters:
        - { name: sku, in: path, required: true, schema: { type: string }, example: tea }
      responses:
        "200":
          description: One product
          content:
            application/json:
              schema: { $ref: "schemas.yml#/Product" }
        "404": { $ref: "#/components/responses/Error" }

  /customers:
    get:
      operationId: listCustomers
      responses:
        "200":
          description: All customers
          content:
            application/json:
              schema: { type: array, items: { $ref: "schemas.yml#/Customer" } }
        "401": { $ref: "#/components/responses/Error" }
    post:
      operationId: createCustomer
      summary: Register a customer
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "schemas.yml#/Customer" }
      responses:
        "201": { $ref: "#/components/responses/Customer" }
        "400": { $ref: "#/components/responses/Error" }
        "401": { $ref: "#/components/responses/Error" }

  /customers/{customerId}:
    parameters:
      - { name: customerId, in: path, required: true, schema: { type: integer, format: int64 } }
    delete:
      operationId: deleteCustomer
      responses:
        "204": { description: Removed }
        4XX: { $ref: "#/components/responses/Error" }
    get:
      operationId: getCustomer
      responses:
        "200": { $ref: "#/components/responses/Customer" }
        4XX: { $ref: "#/components/responses/Error" }
    patch:
      operationId: renameCustomer
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                name: { type: string }
            example: { name: Ada King }
      responses:
        "200": { $ref: "#/components/responses/Customer" }
        4XX: { $ref: "#/components/responses/Error" }

  /orders:
    post:
      operationId: placeOrder
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "schemas.yml#/Order" }
            example: { sku: tea, quantity: 2 }
      responses:
        "201":
          description: The new order
          content:
            application/json:
              schema: { $ref: "schemas.yml#/Order" }
          links:
            read: { operationId: getOrder, parameters: { number: $response.body#/id } }
            pay: { operationId: payOrder, parameters: { number: $response.body#/id } }
        "400": { $ref: "#/components/responses/Error" }
        "401": { $ref: "#/components/responses/Error" }
        "409": { $ref: "#/components/responses/Error" }

  /orders/{number}:
    get:
      operationId: getOrder
      parameters:
        - $ref: "#/components/parameters/OrderNumber"
      responses:
        "200": { $ref: "#/components/responses/Order" }
        4XX: { $ref: "#/components/responses/Error" }

  /orders/{number}/pay:
    post:
      operationId: payOrder
      parameters:
        - $ref: "#/components/parameters/OrderNumber"
      responses:
        "200": { $ref: "#/components/responses/Order" }
        4XX: { $ref: "#/components/responses/Error" }

components:
  securitySchemes:
    token: { type: http, scheme: bearer }
  parameters:
    OrderNumber: { name: number, in: path, required: true, schema: { type: integer } }
  responses:
    Customer:
      description: One customer
      content:
        application/json:
          schema: { $ref: "schemas.yml#/Customer" }
    Order:
      description: One order
      content:
        application/json:
          schema: { $ref: "schemas.yml#/Order" }
    Error:
      description: What went wrong
      content:
        application/json:
          schema: { $ref: "schemas.yml#/Error" }
