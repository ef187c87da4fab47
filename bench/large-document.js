const range = (length, make) => Array.from({ length }, (_, i) => make(i));
const ref = (i) => ({ $ref: `#/components/schemas/thing${i}` });
const PROSE = 'What this is for, in about as many words as a vendor spends on it. '.repeat(3);

function thing(i, count) {
  const field = (n) => {
    if (n % 10 === 9) return { anyOf: [{ type: 'string' }, ref((i + n) % count)], description: PROSE };
    return n % 3 === 0
      ? { type: 'integer', description: PROSE }
      : { type: 'string', maxLength: 5000, nullable: true, description: PROSE };
  };
  return {
    type: 'object',
    required: ['field0'],
    properties: Object.fromEntries(range(20, (n) => [`field${n}`, field(n)])),
  };
}

/** An OpenAPI document. At the scale 1 it has Stripe's size: 600 operations, and 6 MB as YAML. */
export function largeDocument(scale) {
  const schemas = 900 * scale;
  const operation = (i) => ({
    description: PROSE,
    parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'string' } }],
    responses: { 200: { content: { 'application/json': { schema: ref(i) } } } },
  });
  return {
    openapi: '3.0.0',
    paths: Object.fromEntries(
      range(300 * scale, (i) => [`/v1/things${i}/{id}`, { get: operation(i), post: operation(i) }]),
    ),
    components: { schemas: Object.fromEntries(range(schemas, (i) => [`thing${i}`, thing(i, schemas)])) },
  };
}
