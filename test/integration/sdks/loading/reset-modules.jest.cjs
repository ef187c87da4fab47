const { useWebMock } = require('webmocks/jest');

const webMock = useWebMock();

test('a feature that is first used after resetModules() belongs to the same core', () => {
  jest.resetModules();
  webMock.stubGraphQL('Me');
  const { constructor } = webMock.assert.graphQL('Me').withVariables({ id: 1 });
  expect(constructor).toBe(webMock.assert.get('/').constructor);
  expect(() => webMock.stubGraphQL(7)).toThrow(TypeError);
  expect(() => webMock.verify()).toThrow('never finished');
});
