import { useWebMock } from 'webmocks/vitest';
import { handlers } from '../handlers.js';

export const webMock = useWebMock({
  dom: true,
  strict: 'requests',
  defaults: (webMock) => webMock.useHandlers(handlers),
});
