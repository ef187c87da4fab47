import * as vitest from 'vitest';
import * as entry from 'webmocks/vitest';
import suite from './fake-timers.cjs';

suite(vitest, vitest.vi, entry);
