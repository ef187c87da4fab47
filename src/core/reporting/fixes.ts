export const CORS_FIX = 'Start the server with { cors: true }, or stub OPTIONS.';

export const TRUST_FIX =
  'Does the client trust webMock.certificate, and is its own certificate, if any, signed by https.ca?';
