Product:
  type: object
  required: [sku, name, price, stock]
  properties:
    sku: { type: string }
    name: { type: string }
    price: { type: number }
    stock: { type: integer, minimum: 0 }

Customer:
  type: object
  required: [id, name, email, password]
  properties:
    id: { type: integer, format: int64, readOnly: true }
    name: { type: string, example: Ada Lovelace }
    email: { type: string, format: email }
    password: { type: string, minLength: 10, writeOnly: true }

Order:
  type: object
  required: [id, sku, quantity, total, status]
  properties:
    id: { type: integer, readOnly: true }
    sku: { type: string }
    quantity: { type: integer, minimum: 1 }
    total: { type: number, readOnly: true }
    status: { type: string, enum: [open, paid, shipped], readOnly: true }

Error:
  type: object
  required: [error]
  properties:
    error: { type: string }
