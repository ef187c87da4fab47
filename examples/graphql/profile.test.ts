import { expect } from 'vitest';
import { test } from 'webmocks/vitest';
import { nameOf } from './profile.js';

test('gives the name, or none for an unknown login', async ({ webMock }) => {
  webMock.stubGraphQL('Profile').toRespond().withData({ user: null });
  webMock
    .stubGraphQL('Profile')
    .withVariables({ login: 'bot' })
    .toRespond()
    .withData({ user: { name: 'Build Bot' } });

  expect(await nameOf(webMock.urlFor('graphql'), 'bot')).toBe('Build Bot');
  expect(await nameOf(webMock.urlFor('graphql'), 'nobody')).toBeUndefined();
  webMock.assert.graphQL('Profile').wasRequestedTimes(2);
});

test('throws the first error', async ({ webMock }) => {
  webMock.stubGraphQL('Profile').toRespond().withErrors('Rate limited');

  await expect(nameOf(webMock.urlFor('graphql'), 'bot')).rejects.toThrow('Rate limited');
});
