# Run it with: npm start -- examples/openapi
name: Contract
vars:
  shop: http://localhost:3000
secrets: [bearer]
defaults:
  http:
    base_url: "{{.shop}}"
    openapi: api/shop.yml # every request and response below is held to it
    headers: { Authorization: "Bearer {{.bearer}}" }

before:
  - type: http
    operation: login # the password is the document's example
    headers: { Authorization: null }
    vars:
      bearer: { from: $.token }

testcases:
  - name: an ordinary step is checked too
    steps:
      - { type: http, url: /products }

  - name: a customer comes and goes
    steps:
      - type: http
        operation: createCustomer
        json: { name: Grace } # the email and the password are made up
        vars:
          id: { from: $.id }
      - type: http
        operation: GET /customers/{customerId}
        path_parameters: { customerId: "{{.id}}" }
        assertions: [$.name ShouldEqual Grace]
      - type: http
        operation: deleteCustomer
        path_parameters: { customerId: "{{.id}}" }

  - name: a customer needs an email
    steps:
      - type: http
        operation: createCustomer
        json: { email: null }
        assertions: [result.statuscode ShouldEqual 400]
