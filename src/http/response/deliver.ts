import { ignore } from '../../platform/kinds.js';
import { nextTurn } from '../../platform/timers.js';
import type { RequestRecord } from '../request/request-record.js';
import { pause, unlessCancelled } from './cancellable.js';
import { compressPieces } from './content-encoding.js';
import type { ResponseWriter } from './response-writer.js';
import { readPieces, startProducer, throttle } from './pieces.js';
import { applyRange } from './ranges.js';
import type { Prepared, ResponsePlan } from './response-plan.js';

export function mustWait(plan: ResponsePlan): boolean {
  return plan.delay > 0 || plan.hold !== undefined;
}

/** Waits for the plan's hold and its delay, which run side by side. */
export async function waitFor(plan: ResponsePlan, { signal }: RequestRecord): Promise<void> {
  await unlessCancelled(Promise.all([plan.hold, pause(plan.delay, signal)]), signal);
}

export function deliverWhenDue(
  plan: ResponsePlan,
  request: RequestRecord,
  writer: ResponseWriter,
): Promise<void> | undefined {
  return mustWait(plan)
    ? waitFor(plan, request).then(() => deliver(plan, request, writer))
    : deliver(plan, request, writer);
}

/** Sends a response. Returns a promise only if that takes time, so that a plain one makes none. */
export function deliver(
  plan: ResponsePlan,
  request: RequestRecord,
  writer: ResponseWriter,
): Promise<void> | undefined {
  if (writer.closed) return undefined;
  if (plan.fault) {
    writer.fail(plan.fault);
    return undefined;
  }
  const whole = (plan.complete?.(plan, request) ?? plan).prepare();
  const prepared = plan.ranges ? applyRange(whole, request) : whole;
  const { content, source } = prepared;
  if (request.method === 'HEAD' || (content === undefined && !source)) writer.send(prepared);
  else if (!source && plan.bytesPerSecond === undefined && plan.cutAfter === undefined)
    writer.send(prepared, content);
  else return deliverPieces(plan, prepared, request.signal, writer);
  return undefined;
}

async function deliverPieces(
  plan: ResponsePlan,
  prepared: Prepared,
  signal: AbortSignal,
  writer: ResponseWriter,
): Promise<void> {
  const { bytesPerSecond, cutAfter = Infinity } = plan;
  const producer = startProducer(prepared);
  try {
    let pieces = readPieces(producer, prepared, signal);
    if (prepared.source && prepared.encoding) pieces = compressPieces(pieces, prepared.encoding);
    if (bytesPerSecond !== undefined) pieces = throttle(pieces, bytesPerSecond, signal);

    writer.open(prepared);
    let allowed = cutAfter < (prepared.length ?? Infinity) ? cutAfter : Infinity;
    for await (const piece of allowed > 0 ? pieces : []) {
      await writer.write(piece.length > allowed ? piece.subarray(0, allowed) : piece);
      allowed -= piece.length;
      if (allowed <= 0 || writer.closed) break;
      // Writes to a quick reader finish at once, so an endless producer would otherwise starve the test.
      await nextTurn();
    }
    if (allowed <= 0) writer.fail('close');
    else writer.end();
  } catch (error) {
    producer.close().catch(ignore);
    throw error;
  }
  await producer.close();
}
