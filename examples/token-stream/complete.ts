import { EventSource } from 'eventsource';

/** Streams a completion token by token, and resolves with the whole text. */
export function complete(url: string, onToken: (token: string) => void): Promise<string> {
  const source = new EventSource(url);
  let text = '';
  return new Promise<string>((resolve, reject) => {
    source.addEventListener('token', ({ data }) => {
      const { token } = JSON.parse(data);
      text += token;
      onToken(token);
    });
    source.addEventListener('done', () => resolve(text));
    source.addEventListener('error', () => reject(new Error(`The stream broke after "${text}".`)));
  }).finally(() => source.close());
}
