import { documentOf, INTEGER, jsonOf, object, ref, STRING } from './openapi.js';

const schemas = {
  Order: object(
    {
      id: INTEGER,
      state: { enum: ['new'] },
      at: STRING,
      buyer: object({ name: STRING, vip: { type: 'boolean' } }),
      lines: { type: 'array', items: ref('Line') },
      pay: ref('Pay'),
    },
    ['id', 'state', 'at'],
  ),
  Line: object({ sku: STRING, qty: INTEGER }, ['sku', 'qty']),
  Pay: { oneOf: [ref('Card'), ref('Bank')], discriminator: { propertyName: 'by' } },
  Card: object({ by: STRING, last4: STRING }, ['by', 'last4']),
  Bank: object({ by: STRING, iban: STRING }, ['by', 'iban']),
};
const operation = {
  operationId: 'save',
  requestBody: jsonOf(ref('Order')),
  responses: { 200: jsonOf(ref('Order')), 204: {} },
};
/** A document whose one operation, `save`, takes an order and answers with one. */
export const DOCUMENT = documentOf({ '/': { post: operation } }, { components: { schemas } });
export const ORDER = { id: 1, state: 'new', at: 'now' };
