import { delay, http, HttpResponse } from 'msw';

export const handlers = [
  http.post('/api/login', async ({ request }) => {
    const { name } = await request.json();
    return new HttpResponse(null, { status: 204, headers: { 'Set-Cookie': `session=${name}; Path=/` } });
  }),
  http.get('/api/me', async ({ cookies }) => {
    await delay(10);
    if (!cookies.session) throw new HttpResponse(null, { status: 401 });
    return HttpResponse.json({ name: 'admin' });
  }),
  http.get('https://localhost:8443/orders', () => HttpResponse.json([{ id: 7, state: 'paid' }])),
];
