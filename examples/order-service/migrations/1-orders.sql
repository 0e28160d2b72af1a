-- +migrate Up
CREATE TABLE products (sku text PRIMARY KEY, price numeric(8, 2) NOT NULL);
CREATE TABLE orders (
  id serial PRIMARY KEY,
  sku text NOT NULL REFERENCES products,
  quantity integer NOT NULL,
  total numeric(10, 2) NOT NULL
);
