// Requests in the form that `send` and `testMatches` take.

export const form = (body) => ({ headers: { 'content-type': 'application/x-www-form-urlencoded' }, body });
export const unreadable = { headers: { 'content-encoding': 'made-up' }, body: 'x' };
export const related = (...parts) => ({
  headers: { 'content-type': 'multipart/related; boundary=b' },
  body: `${parts.map((part) => `--b\r\n${part}\r\n`).join('')}--b--`,
});
export const bytes = (text) => Buffer.from(text, 'latin1');
export const coded = (coding, body, more = {}) => ({
  headers: { 'content-encoding': coding, ...more },
  body,
});
export const multi = (body, type = 'form-data') => ({
  headers: { 'content-type': `multipart/${type}; boundary=b` },
  body: bytes(body),
});
export const field = (name, rest) => `--b\r\nContent-Disposition: form-data; name="${name}"${rest}\r\n`;

export function awsChunks(body, signature = '', trailer = '') {
  const pieces = [body.subarray(0, 3), body.subarray(3)].map(
    (it) => `${it.length.toString(16)}${signature}\r\n${it.toString('latin1')}\r\n`,
  );
  return bytes(`${pieces.join('')}0${signature}\r\n${trailer}\r\n`);
}
