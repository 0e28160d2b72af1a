name: Orders
vars:
  shop: http://localhost:3000
  password: oolong-at-five
  quantity: 2
secrets: [password, sign-in.token]

testcases:
  - name: sign in
    steps:
      - type: login # lib/login.yml
        password: "{{.password}}"
        vars:
          token: { from: result.token }

  - name: pays an order
    steps:
      - name: place it
        type: http
        method: POST
        url: "{{.shop}}/orders"
        headers: &signed-in
          Authorization: Bearer {{.sign-in.token}}
        bodyfile: data/order.json
        assertions:
          - result.statuscode MustEqual 201 # Must: stop here if it fails
          - result.bodyjson.total ShouldEqual {{mul .quantity 21}}
          - result.bodyjson ShouldMatchJSON: { id: { $is: integer }, sku: pot, quantity: 2, status: open }
        vars:
          id: { from: result.bodyjson.id }

      - name: pay it
        type: http
        method: POST
        url: "{{.shop}}/orders/{{.id}}/pay"
        headers: *signed-in
        assertions:
          - result.statuscode ShouldEqual 200
          - result.bodyjson.id ShouldEqual {{.id}}
          - result.bodyjson ShouldMatchJSON: { sku: pot, quantity: 2, total: 42, status: paid }

      - name: wait for shipping
        type: http
        url: "{{.shop}}/orders/{{.id}}"
        headers: *signed-in
        retry: 50
        delay: 100ms
        assertions:
          - result.statuscode ShouldEqual 200
          - result.bodyjson.id ShouldEqual {{.id}}
          - result.bodyjson ShouldMatchJSON: { sku: pot, quantity: 2, total: 42, status: shipped }
