-- +migrate Up
CREATE TABLE authors (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL
);
CREATE TABLE books (
  id INTEGER PRIMARY KEY,
  author_id INTEGER NOT NULL REFERENCES authors (id),
  title TEXT NOT NULL UNIQUE,
  details TEXT,
  added_at DATETIME
);

-- +migrate Down
DROP TABLE books;
DROP TABLE authors;
