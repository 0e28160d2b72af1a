# The servers for orders.yml, for those who have Docker: `docker compose up --wait`.
# Untested: Krait's own tests start these servers without Docker.
services:
  postgres:
    image: postgres:17
    environment: { POSTGRES_USER: shop, POSTGRES_PASSWORD: shop-secret, POSTGRES_DB: shop }
    ports: ["127.0.0.1:5432:5432"]
  redis:
    image: redis:7
    ports: ["127.0.0.1:6379:6379"]
  kafka:
    image: apache/kafka:4.1.0
    ports: ["127.0.0.1:9092:9092"]
