import { type Condition, HOLDS } from '../../core/matching/condition.js';
import { impliedOrigin } from '../../core/matching/conditions/origin.js';
import { literal } from '../../core/matching/expected.js';
import { RequestPattern } from '../../core/matching/request-pattern.js';
import { requireEntries, wrongArgument } from '../../platform/arguments.js';
import type { Site } from '../../platform/call-site.js';
import { isScalar, show } from '../../platform/kinds.js';
import { ResponsePlan } from '../../http/response/response-plan.js';
import { DEPTH } from '../../core/stubs/depth.js';
import type { StubEntry } from '../../core/stubs/stub-entry.js';
import { answerFrom } from './sampling/answer.js';
import { operationOfStub } from './checking/calls.js';
import type { Contract } from './contract.js';
import type { Operation } from './reading/operation.js';

/** The requests that call an operation, with these values in its path. */
export function patternFor(
  call: string,
  contract: Contract,
  operation: Operation,
  pathParams: unknown,
): RequestPattern {
  const { router, origin } = contract;
  const { template } = operation;
  const wanted = requireEntries(`${call}: the path parameters`, pathParams).map(
    ([name, value]): [string, string] => {
      if (!template.names.includes(name as string)) {
        const known = template.names.length > 0 ? `It has ${template.names.join(', ')}.` : 'It has none.';
        throw new TypeError(
          `${call}: ${operation.target} has no path parameter ${show(name)}. ${known} For others, chain withQueryParam or withHeader.`,
        );
      }
      if (!isScalar(value))
        throw wrongArgument(
          `${call}: ${String(name)}`,
          'a string, a number or a boolean',
          value,
          'For a test of your own, chain matching(…).',
        );
      return [name as string, String(value)];
    },
  );
  const source = template.fill(Object.fromEntries(wanted));
  const segments = source.split('/');
  const isFixed = wanted.length === template.names.length;
  return new RequestPattern(
    operation.method,
    {
      type: 'free',
      source,
      fixed: isFixed,
      open: false,
      prefix: [''],
      literals: isFixed ? 0 : segments.filter((it) => !it.includes('{')).length,
      suffixes: segments.filter((it) => it.includes('{') && !/^\{[^}]*\}$/.test(it)).length,
      match(path) {
        const params = router.match(operation, path);
        return params && wanted.every(([name, value]) => params[name] === value) ? params : undefined;
      },
    },
    [...(origin === undefined ? [] : [impliedOrigin(origin)]), calls(contract, operation)],
  );
}

/** The condition that a request calls this operation. With it, a stub for `/orders/{id}` leaves `/orders/search` alone. */
function calls({ router }: Contract, operation: Operation): Condition {
  const expected = literal(operation.name);
  return {
    kind: 'call',
    subject: '',
    expected,
    implied: true,
    readsBody: false,
    hasPredicate: false,
    check(request) {
      if (request.method !== operation.method || !router.match(operation, request.canonicalPath))
        return HOLDS;
      const routes = router.routesOf(request);
      if (routes.some((route) => route.operation === operation)) return HOLDS;
      const received = routes.length > 0 ? routes.map((route) => route.operation.name) : undefined;
      return [
        {
          at: '',
          expected,
          received,
          cause: received ? undefined : `the query lacks what ${operation.path} has`,
        },
      ];
    },
  };
}

export function stubOperation(contract: Contract, name: unknown, pathParams: unknown, site: Site): StubEntry {
  requireInUse('api.stub', contract);
  const operation = contract.document.find('api.stub', name);
  // Reading these parts makes a broken operation throw here. Its schemas wait until they are needed.
  void [operation.parameters, operation.body, operation.responseFor(operation.firstSuccess)];
  return answering(
    contract.core.stubs.add(patternFor('api.stub', contract, operation, pathParams), site),
    contract,
    operation,
  );
}

export function stubEveryOperation(contract: Contract, site: Site): void {
  requireInUse('api.stubAll', contract);
  // Of equal stubs the newest answers, and here the document's first should.
  const operations = contract.document.operations.toReversed();
  const at = (index: number): Operation => operations[index] as Operation;
  contract.core.stubs.addLazily({
    count: operations.length,
    site,
    depth: DEPTH.sample,
    indexesFor: (request) =>
      contract.router.routesOf(request).map(({ operation }) => operations.indexOf(operation)),
    patternAt: (index) => patternFor('api.stubAll', contract, at(index), []),
    prepare: (entry, index) => answering(entry, contract, at(index)),
  });
}

function answering(entry: StubEntry, { exact }: Contract, operation: Operation): StubEntry {
  operationOfStub.set(entry.handle, operation);
  const fields = { status: operation.firstSuccess, complete: answerFrom(operation, exact) };
  entry.startPlansWith(() => Object.assign(new ResponsePlan(), fields));
  return entry;
}

function requireInUse(call: string, { isInUse, document }: Contract): void {
  if (!isInUse)
    throw new Error(
      `${call}: a reset() has ended the use of ${document.name}. Call useOpenAPI in each test, or in a beforeEach.`,
    );
}
