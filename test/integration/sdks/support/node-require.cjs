/** Node's own `require`, which under Jest loads ESM, and Node builds rather than browser ones. */
module.exports = require('node:vm')
  .runInThisContext('process')
  .getBuiltinModule('node:module')
  .createRequire(__filename);
