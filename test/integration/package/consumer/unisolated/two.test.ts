import { test } from 'vitest';
import { webMock } from './shared.js';

test('stubs', () => void webMock.stubRequest('GET', '/'));
