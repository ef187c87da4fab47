openapi: 3.1.0
info: { title: Shop, version: '1' }
servers:
  - url: https://shop.test/v1
paths:
  /orders:
    post:
      operationId: createOrder
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Order' }
      responses:
        '201':
          description: Created
          headers:
            Location:
              required: true
              schema: { type: string, example: /v1/orders/7 }
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Order' }
  /orders/{id}:
    get:
      operationId: getOrder
      parameters:
        - { name: id, in: path, required: true, schema: { type: integer } }
        - { name: expand, in: query, schema: { type: boolean } }
      responses:
        '200':
          description: The order
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Order' }
              example: { id: 7, sku: A1, qty: 2, state: paid }
        '404':
          description: No such order
          content:
            application/json:
              schema:
                type: object
                required: [reason]
                properties:
                  reason: { type: string }
              examples:
                unknown: { value: { reason: never existed } }
                gone: { value: { reason: deleted } }
components:
  schemas:
    Order:
      type: object
      required: [id, sku, qty]
      properties:
        id: { type: integer, readOnly: true }
        sku: { type: string, pattern: '^[A-Z]\d+$' }
        qty: { type: integer, minimum: 1 }
        state: { enum: [open, paid] }
