import { test } from 'vitest';
import { webMock } from './shared.js';

test('asserts', () => webMock.assert.get('/').wasNotRequested());
