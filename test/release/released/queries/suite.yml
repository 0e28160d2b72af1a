name: Queries
testcases:
  - name: compares whole queries
    steps:
      - type: sql
        driver: sqlite
        dsn: ":memory:"
        commands:
          - CREATE TABLE orders (id integer, details text)
          - INSERT INTO orders VALUES (1, '{"city":"Lyon"}'), (2, NULL)
          - SELECT * FROM orders
        assertions:
          - result ShouldMatchSnapshot golden/result.json
          - result.queries ShouldMatchSnapshot golden/queries.json
          - $.queries ShouldMatchSnapshot golden/by-jsonpath.json
          - result.queries[1] ShouldHaveLength 1
          - result.queries[1] ShouldJSONEqual '{"rows":[]}'
          - $.queries[1].* ShouldHaveLength 1
