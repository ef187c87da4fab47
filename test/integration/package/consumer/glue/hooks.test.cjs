// Some of these tests hold mistakes on purpose. Their titles say how each must end.
const { useWebMock } = require('webmocks/jest');

const webMock = useWebMock({ strict: true });

function assertTooEarly() {
  webMock.stubRequest('GET', '/hook');
  fetch(webMock.urlFor('hook'));
  webMock.assert.get('/hook').wasNotRequested();
}

test('fails with on their way when it was made', assertTooEarly);
test('fails with was never used', () => void webMock.stubRequest('GET', '/a'));

test.failing('passes: a body that fails before it uses its stub', () => {
  webMock.stubRequest('GET', '/a');
  throw new Error('Not there yet.');
});
test.failing('passes: a body whose only failure is what verify() finds', assertTooEarly);
test.failing('fails with Failing test passed', () => {});
