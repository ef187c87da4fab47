/* global document */
import { expect, onTestFinished, test } from 'vitest';
import { WebMock } from 'webmocks';
import * as msw2 from 'msw';

const versions = [['2', msw2]];
if (parseInt(process.versions.node) >= 22) versions.push(['3', await import('msw3')]);

// msw is imported first, as in a user's suite, so its HttpResponse extends the environment's own class.
test.each(versions)(
  'a handler of msw %s reads an upload, and sets cookies',
  async (version, { http, HttpResponse }) => {
    const webMock = await WebMock.start({ dom: true });
    onTestFinished(() => webMock.stop());
    const headers = [
      ['Set-Cookie', `first${version}=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT`],
      ['Set-Cookie', `second${version}=2; HttpOnly`],
    ];
    webMock.useHandlers([
      http.post('/photos', async ({ request }) => {
        const photo = (await request.formData()).get('photo');
        return HttpResponse.json([photo.name, await photo.text()], { headers });
      }),
    ]);
    const body = new FormData();
    body.append('photo', new File(['abc'], 'a.png'));
    const upload = async () => (await fetch('/photos', { method: 'POST', body })).json();

    expect(await upload()).toEqual(['a.png', 'abc']);
    await upload();
    expect(webMock.history.last.cookies).toMatchObject({
      [`first${version}`]: '1',
      [`second${version}`]: '2',
    });
    expect(document.cookie).not.toContain('second');
  },
);
