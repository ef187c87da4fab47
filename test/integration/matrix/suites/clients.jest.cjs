// ky is an ES module alone.
require('./clients.cjs')({ test, expect }, require('webmocks/jest'), {
  rtk: () => [require('@reduxjs/toolkit'), require('@reduxjs/toolkit/query')],
  openapiFetch: () => require('openapi-fetch'),
});
