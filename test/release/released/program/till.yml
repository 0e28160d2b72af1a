vars:
  tax: { percent: 20 }
testcases:
  - name: even
    steps:
      - type: sell
        net: "10"
        assertions:
          - result.gross MustBeEven
          - result.gross ShouldEqual {{cents 0.12}}
          - result.currency ShouldEqual EUR
  - name: free
    steps:
      - { type: sell, net: 0 }
  - name: odd
    steps:
      - { type: sell, net: 2.5 }
