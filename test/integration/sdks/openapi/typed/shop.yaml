openapi: 3.1.0
info: { title: Shop, version: '1' }
paths:
  /orders:
    post:
      operationId: createOrder
      responses:
        '201':
          {
            description: Made,
            content: { application/json: { schema: { $ref: '#/components/schemas/Order' } } },
          }
        4XX:
          description: Refused
          content:
            application/problem+json:
              schema: { type: object, required: [title], properties: { title: { type: string } } }
  /orders/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
    get:
      operationId: getOrder
      responses:
        '200':
          {
            description: Found,
            content: { application/json: { schema: { $ref: '#/components/schemas/Order' } } },
          }
        '404': { description: Gone }
components:
  schemas:
    Order:
      type: object
      required: [id, state, pin]
      properties:
        id: { type: integer, readOnly: true }
        state: { type: string, enum: [new, paid] }
        pin: { type: string, writeOnly: true }
        currency: { type: string, default: EUR }
        at: { type: string, format: date-time }
        lines:
          type: array
          items:
            {
              type: object,
              required: [sku, qty],
              properties: { sku: { type: string }, qty: { type: integer } },
            }
