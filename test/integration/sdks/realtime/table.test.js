import { createRequire } from 'node:module';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { WebMock } from 'webmocks';

const require = createRequire(`${process.cwd()}/test/integration/sdks/`);

require('./realtime/table.cjs')(
  { describe, test, expect, beforeEach, afterEach, timers: vi },
  WebMock,
  require,
);
