import type { IncomingMessage } from 'node:http';
import { type Endpoint, originOf } from '../../intercept/endpoint.js';
import { Entrance, greeting } from '../../intercept/entrance.js';
import type { AppSettings } from '../../intercept/preload-env.js';
import type { Destination } from '../../intercept/rules.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { plainText, type ResponseWriter } from '../../../http/response/response-writer.js';
import { ignore } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { newId, type RunFolder } from '../run-folder.js';
import { logUnownedCall } from '../unowned-log.js';
import { type Cause, isTest, type NO_TEST } from './causes.js';
import { forwardRequest, relayAnswer } from './forward-request.js';
import { serverAnswering } from './local-server.js';

type Reason = (typeof NO_TEST)[number] | 'ended';

const REASONS: Record<Reason, string> = {
  background: 'no test caused it: it was made at start-up, or from a timer or a queue.',
  unmarked:
    "no test caused it: the app was handling a request that came from no test's browser or request fixture. That may be " +
    "Playwright's readiness probe, a client such as Node's fetch, a hook that does not name webMock, or a file that imports test from '@playwright/test' " +
    "and not from 'webmocks/playwright'.",
  shared:
    'no test caused it alone: it was made from the callback of a connection, or in a worker, that several tests share, as ' +
    "in a database's pool.",
  ended:
    'the test that caused it has ended. Have that test wait for it, with wasRequestedWithin. A timer or a queue that an ' +
    'earlier test started looks the same.',
};

const SERIAL =
  'To give every call to the test that is running, use appEnv({ serial: true }) with one worker.';
const OUTSIDE_TESTS = 'To answer the calls that no test owns, declare stubs in appEnv({ outsideTests }).';

/** Takes the calls that no running test owns. Each is logged for the tests, and answered by `outsideTests` or with 502. */
export class UnownedCalls {
  /** One for each reason, which is how a request's reason is known when it arrives. */
  readonly #entrances = new Map<Reason, Entrance>();
  readonly #key = newId();
  readonly #settings: AppSettings;
  readonly #folder: RunFolder;

  constructor(settings: AppSettings, folder: RunFolder) {
    this.#settings = settings;
    this.#folder = folder;
  }

  destinationFor(cause: Cause, endpoint: Endpoint): Destination {
    const reason = isTest(cause) ? 'ended' : (cause as Reason);
    const entrance = this.#entrances.get(reason) ?? this.#openEntrance(reason);
    return { port: entrance.port, preamble: greeting({ key: this.#key, origin: originOf(endpoint) }) };
  }

  #openEntrance(reason: Reason): Entrance {
    const { receiver } = serverAnswering((request, writer) => this.#answer(request, writer, REASONS[reason]));
    const entrance = new Entrance(receiver, this.#key, ignore);
    this.#entrances.set(reason, entrance);
    return entrance;
  }

  #answer(request: RequestRecord, writer: ResponseWriter, reason: string): void {
    const { outside, serial } = this.#settings;
    // With `serial`, a call that was made outside a test is known not to be the next one's.
    const fate = `${outside ? 'went to outsideTests' : 'was refused with 502'}, because ${reason}`;
    if (!serial) logUnownedCall(this.#folder, request, fate);
    if (!outside) return this.#refuse(request, writer, reason);

    const destination = {
      port: outside.port,
      preamble: greeting({ key: outside.key, origin: request.origin }),
    };
    forwardRequest(request, writer, destination, async (answer: IncomingMessage) => {
      const isUnmatched = answer.statusCode === 501;
      if (!isUnmatched) return relayAnswer(answer, writer);
      const report = await builtin('node:stream/consumers').text(answer);
      this.#refuse(request, writer, reason, `\n\nIn outsideTests: ${report.trimEnd()}`);
    });
  }

  #refuse({ method, origin, path }: RequestRecord, writer: ResponseWriter, reason: string, more = ''): void {
    const advice = this.#settings.serial ? OUTSIDE_TESTS : `${OUTSIDE_TESTS} ${SERIAL}`;
    const text = `webmocks refused ${method} ${origin.replace(/^\w+:\/\//, '')}${path}, because ${reason} ${advice}${more}\n`;
    process.stderr.write(text);
    writer.send(...plainText(502, text));
  }
}
