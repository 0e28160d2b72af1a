name: Stock over gRPC
vars:
  server: localhost:50051
  token: change-me
testcases:
  - name: reads the stock
    steps:
      - type: grpc
        url: "{{.server}}"
        service: shop.Stock
        method: GetItem
        headers: { authorization: "Bearer {{.token}}" }
        data: { sku: tea }
        assertions:
          - result.code ShouldEqual 0
          - result.systemoutjson.units ShouldEqual 12
      - type: grpc
        url: "{{.server}}"
        proto: data/stock.proto
        service: shop.Stock
        method: ListItems
        assertions:
          - result.code ShouldEqual 0
          - result.messages ShouldHaveLength 2
