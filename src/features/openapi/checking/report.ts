import { line } from '../../../core/reporting/checklist.js';
import { describeRequest } from '../../../core/reporting/describe.js';
import { similarity } from '../../../core/reporting/similarity.js';
import { assemble, some } from '../../../core/reporting/text.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { Contract } from '../contract.js';
import type { Findings } from './findings.js';
import type { Operation } from '../reading/operation.js';

const MAX_SHOWN = 5;
const OVERLAY_ADVICE = '  To correct a mistake in the document, use the option overlay.';

export function requestReport(operation: Operation, request: RequestRecord, findings: Findings): string {
  return breachReport('client', describeRequest(request), operation, request, findings);
}

export function responseReport(
  operation: Operation,
  request: RequestRecord,
  findings: Findings,
  status: number,
): string {
  return breachReport(
    'stub',
    `the ${status} that answered ${describeRequest(request)}`,
    operation,
    request,
    findings,
  );
}

function breachReport(
  culprit: 'client' | 'stub',
  subject: string,
  operation: Operation,
  request: RequestRecord,
  { breaches, unchecked, kinds }: Findings,
): string {
  const contract = `${operation.name} in ${operation.document.name}`;
  const lines = [
    breaches.length > 0
      ? `The ${culprit} is wrong: ${subject} breaks ${contract}.`
      : `It cannot be checked whether ${subject} keeps to ${contract}.`,
  ];
  const holding = [...kinds].filter((kind) => ![...breaches, ...unchecked].some((it) => it.kind === kind));
  lines.push(line('✓', 'call', `${operation.target}${holding.length > 0 ? `; ${holding.join(', ')}` : ''}`));
  for (const { kind, text, place } of breaches.slice(0, MAX_SHOWN))
    lines.push(line('✗', kind, text), line(' ', '', `by ${String(place)}`));
  if (breaches.length > MAX_SHOWN) lines.push(line('✗', '', '… and more'));
  for (const { kind, text } of unchecked.slice(0, MAX_SHOWN)) lines.push(line('?', kind, text));
  return assemble([...lines, ...stubLines(request), OVERLAY_ADVICE]);
}

export function noOperationReport(contracts: readonly Contract[], request: RequestRecord): string {
  const { method, canonicalPath } = request;
  const all = contracts.flatMap(({ document, router }) =>
    document.operations.map((operation) => ({ operation, router })),
  );
  const onPath = all.filter(({ operation, router }) => router.match(operation, canonicalPath));
  const nearest = all
    .flatMap(({ operation, router }) =>
      router.basesOf(operation).map((base) => {
        const path = base + operation.template.path;
        const sent = canonicalPath.split('/');
        const filled = path
          .split('/')
          .map((segment, i) => (segment.includes('{') ? (sent[i] ?? segment) : segment));
        return {
          path,
          score:
            similarity(filled.join('/'), canonicalPath) -
            path.split('{').length / 50 +
            (operation.method === method ? 0.01 : 0),
        };
      }),
    )
    .sort((a, b) => b.score - a.score)[0];
  const targets = [...new Set(onPath.map(({ operation }) => operation.target))];
  const documents = some(contracts, 4, ({ document }) => document.name);
  return assemble([
    `The client is wrong${request.stub ? ', and so is the stub that answered it' : ''}: ${describeRequest(request)} is no operation of ${documents}.`,
    onPath.length > 0
      ? line('✗', 'method', `received ${method}, but on this path there is only ${some(targets, 6, String)}`)
      : line('✗', 'path', `received ${request.path}${nearest ? `; the nearest is ${nearest.path}` : ''}`),
    line(' ', '', `by ${contracts[0]!.document.root.at('paths').toString()}`),
    ...stubLines(request),
    OVERLAY_ADVICE,
  ]);
}

function stubLines({ stub }: RequestRecord): string[] {
  return stub
    ? [`  Answered by ${stub.toString()}`, '  If this is intended, add outsideContract() there.']
    : [];
}
