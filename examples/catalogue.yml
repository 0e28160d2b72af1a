name: Catalogue
vars:
  shop: http://localhost:3000

testcases:
  - name: lists the products
    steps:
      - type: http
        url: "{{.shop}}/products"
        assertions:
          - result.statuscode ShouldEqual 200
          - result.headers.Content-Type ShouldEqual application/json
          - result.bodyjson ShouldHaveLength 3
          - result.bodyjson[0].name ShouldEqual Green tea
          - $[?(@.stock == 0)].sku ShouldJSONEqual ["cup"]
          - result.bodyjson ShouldMatchJSON:
              - { sku: tea, price: 7, stock: 12 }
              - { sku: pot, name: Teapot, price: 21, stock: 3 }
              - { name: Cup, price: 5 }

  - name: prices each product
    steps:
      - type: http
        range: { tea: 7, pot: 21, cup: 5 }
        url: "{{.shop}}/products/{{.key}}"
        strength_ignore: [name, stock] # the case above holds those
        assertions:
          - result.statuscode ShouldEqual 200
          - result.bodyjson.sku ShouldEqual {{.key}}
          - result.bodyjson.price ShouldEqual {{.value}}

  - name: refuses what it does not sell
    steps:
      - type: http
        url: "{{.shop}}/products/coffee"
        assertions:
          - result.statuscode ShouldBeClientError
          - or:
              - result.bodyjson.error ShouldEqual not found
              - result.bodyjson.error ShouldEqual gone
