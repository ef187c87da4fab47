import { act, fireEvent, render, screen } from '@testing-library/react';
import { http, HttpResponse } from 'msw';
import { expect, onTestFinished, test, vi } from 'vitest';
import { App } from './app.jsx';
import { server } from './setup.js';

const ORDERS = 'https://localhost:8443/orders';

test('lists the orders', async () => {
  render(<App />);
  expect(await screen.findByText('Order 7 is paid')).toBeTruthy();
});

test('says when the orders cannot be loaded', async () => {
  const outage = http.get(ORDERS, () => new HttpResponse(null, { status: 503 }));
  server.use(outage);
  render(<App />);
  expect((await screen.findByRole('alert')).textContent).toBe('The orders could not be loaded');
});

test('shows a user that the server knows', async () => {
  const known = http.get('/api/me', () => HttpResponse.json({ name: 'guest' }));
  server.use(known);
  render(<App />);
  expect(await screen.findByText('Signed in as guest')).toBeTruthy();
});

test('asks again for the orders after half a minute', async () => {
  vi.useFakeTimers({ shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  render(<App />);
  await screen.findByText('Order 7 is paid');

  const shipped = http.get(ORDERS, () => HttpResponse.json([{ id: 7, state: 'shipped' }]));
  server.use(shipped);
  await act(() => vi.advanceTimersByTimeAsync(30_000));
  expect(await screen.findByText('Order 7 is shipped')).toBeTruthy();
});

test('signs in, and stays signed in by its cookie', async () => {
  render(<App />);
  fireEvent.click(await screen.findByText('Sign in'));
  expect(await screen.findByText('Signed in as admin')).toBeTruthy();
  expect(document.cookie).toBe('session=admin');
});
