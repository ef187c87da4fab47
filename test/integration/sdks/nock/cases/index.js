import { counting } from './counting.js';
import { network } from './network.js';
import { requests } from './requests.js';
import { responses } from './responses.js';

/**
 * A case has the first cell of its `row` in docs/migrating-nock.md. `nock` and `webmocks` declare the two sides of that
 * row, `observe` sends the requests and gets what those returned, and `gives` is what it must see. `except` has what a
 * library sees where the guide states a difference, and `only` lists the libraries that have the feature.
 */
export const cases = [...requests, ...responses, ...counting, ...network];
