import { expect, test } from 'vitest';
import { server } from './setup.js';

test('the suite runs on the library that its project names', ({ task }) => {
  expect('webMock' in server).toBe(task.file.projectName.startsWith('webmocks'));
});
