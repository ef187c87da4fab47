import { type Condition, HOLDS } from '../../../core/matching/condition.js';
import { literal } from '../../../core/matching/expected.js';
import { addTo } from '../../../platform/kinds.js';
import { pairsOf } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { placeholder } from '../secrets/placeholders.js';
import { hasSlot, namesOfSlots } from './slots.js';
import type { StandIns } from './stand-ins.js';

/** The handed-out values in a request's headers, such as a token in `Authorization` or a session's cookie. */
interface Carried {
  readonly byHeader: ReadonlyMap<string, readonly string[]>;
  /** Equal for equal values. */
  readonly key: string;
}

/** These repeat a URL, which may have a token in it, and say nothing of who calls. */
const NOT_A_CREDENTIAL = /^(?:referer|origin)$/;

/**
 * Headers do not count in a replay, since credentials and cookie jars differ between machines. But a value that the
 * recording has handed out says who is calling, and so chooses among requests that are equal otherwise.
 */
export class CarriedTokens {
  readonly #keysByIdentity = new Map<string, Set<string>>();
  readonly #readSent = (request: RequestRecord): Carried =>
    carriedBy(request, (line) => this.#standIns.issuedIn(line));
  readonly #standIns: StandIns;

  constructor(standIns: StandIns) {
    this.#standIns = standIns;
  }

  /** Gives what tells a recorded request from its equals. To be called for every entry before any is matched. */
  add(recorded: RequestRecord, identity: string): { key: string; condition: Condition } {
    const own = carriedBy(recorded, (line) =>
      namesOfSlots(line).filter((name) => this.#standIns.isIssued(name)),
    );
    const keys = this.#keysByIdentity.get(identity) ?? new Set();
    this.#keysByIdentity.set(identity, keys.add(own.key));
    const expected = literal(own.key || 'no value that the recording handed out');
    const check: Condition['check'] = (request) => {
      const sent = request.read(this.#readSent);
      const fits =
        sent.key === own.key || (!keys.has(sent.key) && !this.#contradicts(request, sent, recorded, own));
      return fits ? HOLDS : [{ at: '', expected, received: [sent.key || 'none'] }];
    };
    return {
      key: own.key,
      condition: {
        kind: 'header',
        subject: '',
        expected,
        implied: true,
        readsBody: false,
        hasPredicate: false,
        check,
      },
    };
  }

  /** Whether a header has a handed-out value where the recording has another secret. */
  #contradicts(request: RequestRecord, sent: Carried, recorded: RequestRecord, own: Carried): boolean {
    return [...sent.byHeader].some(([header, names]) => {
      const wanted = own.byHeader.get(header);
      if (wanted) return !names.some((name) => wanted.includes(name));
      const value = request.headerValues(header).join().replace(/^\w+ /, '');
      return (
        recorded.headerValues(header).some(hasSlot) &&
        names.some((name) => this.#standIns.isValueOf(name, value))
      );
    });
  }
}

function carriedBy(request: RequestRecord, namesIn: (line: string) => string[]): Carried {
  const byHeader = new Map<string, string[]>();
  for (const [sentName, line] of pairsOf(request.headerLines)) {
    const header = sentName.toLowerCase();
    if (!NOT_A_CREDENTIAL.test(header)) for (const name of namesIn(line)) addTo(byHeader, header, name);
  }
  const texts = [...byHeader].map(
    ([header, names]) =>
      `${header}: ${names
        .sort()
        .map((name) => placeholder(name))
        .join(' ')}`,
  );
  return { byHeader, key: texts.sort().join(', ') };
}
