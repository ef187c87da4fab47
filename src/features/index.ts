// The features, as the source and its tests see them. The package has `entries/lazy-features.ts` in the place of this
// file, which loads each one when it is first asked for.
import * as dom from './dom/index.js';
import * as graphql from './graphql/index.js';
import * as msw from './msw/index.js';
import * as openapi from './openapi/index.js';
import * as recording from './recording/index.js';
import * as websocket from './websocket/index.js';

export const features = {
  dom: () => dom,
  graphql: () => graphql,
  msw: () => msw,
  openapi: () => openapi,
  recording: () => recording,
  websocket: () => websocket,
};
