import axios from 'axios';
import express from 'express';

/** A shop's checkout. It charges a card, and then tells a subscriber without making the customer wait. */
export function createApp({ paymentsURL, hookURL }: { paymentsURL: string; hookURL: string }) {
  const payments = axios.create({ baseURL: paymentsURL, validateStatus: () => true });

  return express().post('/checkout', express.json(), async (request, response) => {
    const { order, amount, card } = request.body;
    const charge = await payments.postForm('/charges', { amount, source: { token: card } });
    if (charge.status !== 201) {
      response.status(charge.status === 402 ? 402 : 502).json({ paid: false });
      return;
    }
    const event = JSON.stringify({ type: 'order.paid', order, charge: charge.data.id });
    fetch(hookURL, { method: 'POST', body: event }).catch(() => {});
    response.json({ paid: true });
  });
}
