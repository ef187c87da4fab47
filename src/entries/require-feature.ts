/* eslint-disable @typescript-eslint/no-require-imports */
// This file is compiled but not bundled. Each `require` names a file beside it in `dist`, and a user's bundler follows it.

export const requireFeature = {
  dom: (): unknown => require('./dom.cjs'),
  graphql: (): unknown => require('./graphql.cjs'),
  msw: (): unknown => require('./msw.cjs'),
  openapi: (): unknown => require('./openapi.cjs'),
  recording: (): unknown => require('./recording.cjs'),
  websocket: (): unknown => require('./websocket.cjs'),
};
