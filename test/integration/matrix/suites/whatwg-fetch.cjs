// The polyfill installs itself only where there is no fetch, as under Jest.
const { fetch, Headers, Request, Response } = require('whatwg-fetch');

Object.assign(globalThis, { fetch, Headers, Request, Response });
