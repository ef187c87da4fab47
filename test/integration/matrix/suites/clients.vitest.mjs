import * as vitest from 'vitest';
import * as entry from 'webmocks/vitest';
import suite from './clients.cjs';

suite(vitest, entry, {
  rtk: () => Promise.all([import('@reduxjs/toolkit'), import('@reduxjs/toolkit/query')]),
  openapiFetch: () => import('openapi-fetch'),
  ky: () => import('ky'),
});
