import { createHmac } from 'node:crypto';

/** Tells a subscriber of each paid order, without making the caller wait. */
export function notify(hookURL: string, secret: string, order: { id: number; paid: boolean }): void {
  if (!order.paid) return;
  const body = JSON.stringify({ type: 'order.paid', id: order.id, at: new Date() });
  const signature = createHmac('sha256', secret).update(body).digest('hex');
  fetch(hookURL, { method: 'POST', body, headers: { 'X-Signature': signature } }).catch(console.error);
}
