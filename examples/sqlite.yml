name: A database without a server

vars:
  dsn: "{{.seeds-the-database.folder}}/library.db?_foreign_keys=on"

testcases:
  - name: seeds the database
    steps:
      - script: mktemp -d
        vars:
          folder: { from: result.systemout }
      - type: dbfixtures
        database: sqlite3
        dsn: "{{.folder}}/library.db"
        migrations: data/library/migrations
        folder: data/library/fixtures

  - name: reads rows
    steps:
      - type: sql
        driver: sqlite
        dsn: "{{.dsn}}"
        commands:
          - SELECT title, details FROM books ORDER BY id
          - query: SELECT title FROM books JOIN authors ON authors.id = author_id WHERE name = ?
            args: ["Flann O'Brien"]
        assertions:
          - result.queries[0].rows ShouldHaveLength 2
          - $.queries[0].rows[*].title ShouldEqual: [Wuthering Heights, The Third Policeman]
          - result.queries[0].rows[0].details.tags ShouldContain gothic
          - result.queries[0].rows[1].details ShouldBeNil
          - result.queries[1].rows[0].title ShouldEqual The Third Policeman

  - name: refuses a book without an author
    steps:
      - type: sql
        driver: sqlite
        dsn: "{{.dsn}}"
        commands:
          - INSERT INTO books (author_id, title) VALUES (99, 'Anonymous')
        expect_error: true
        assertions:
          - result.errcode ShouldEqual SQLITE_CONSTRAINT_FOREIGNKEY

  - name: removes the database
    steps:
      - command: [rm, -r, "{{.seeds-the-database.folder}}"]
