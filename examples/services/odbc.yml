name: A database over ODBC
vars:
  dsn: "Driver={SQLite3};Database=:memory:"
testcases:
  - name: stores a guest
    steps:
      - type: odbc
        dsn: "{{.dsn}}"
        commands:
          - CREATE TABLE guests (name VARCHAR(40), age INTEGER)
          - query: INSERT INTO guests VALUES (?, ?)
            args: [O'Hara, 21]
          - SELECT * FROM guests
        assertions:
          - result.queries[2].rows[0].name ShouldEqual "O'Hara"
          - result.queries[2].rows[0].age ShouldEqual 21
