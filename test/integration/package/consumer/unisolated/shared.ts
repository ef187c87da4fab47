import { useWebMock } from 'webmocks/vitest';

export const webMock = useWebMock();
