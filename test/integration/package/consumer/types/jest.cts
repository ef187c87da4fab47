import { expect } from '@jest/globals';
import type { WebMock } from 'webmocks';
import { useWebMock } from 'webmocks/jest';

const webMock: WebMock = useWebMock();
const stub = webMock
  .stubRequest('GET', '/')
  .withHeader('a', expect.any(String))
  .withJSONBody({ a: expect.anything() });

expect(stub.toRespond()).toHaveBeenRequested();
expect(webMock.assert.get('/')).not.toHaveBeenRequestedTimes({ atLeast: 2 });

// @ts-expect-error A count is a number.
expect(stub).toHaveBeenRequestedTimes('2');
