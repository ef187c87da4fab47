import * as vitest from 'vitest';
import * as entry from 'webmocks/vitest';
import suite from './page.cjs';

suite(vitest, entry);
