import { createRequire } from 'node:module';
import axios from 'axios';
import { describe, expect, test } from 'vitest';
import { WebMock } from 'webmocks';

const require = createRequire(`${process.cwd()}/test/integration/sdks/`);

require('./intercept/table.cjs')({ describe, test, expect }, WebMock, (name) =>
  name === 'axios' ? axios : require(name),
);
