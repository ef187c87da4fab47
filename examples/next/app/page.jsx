import { redirect } from 'next/navigation';
import { callShop } from './shop.js';

async function order(form) {
  'use server';
  const body = JSON.stringify({ product: form.get('product') });
  const { id } = await callShop('/orders', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body,
  });
  redirect(`/?ordered=${id}`);
}

export default async function Products({ searchParams }) {
  const { ordered } = await searchParams;
  const products = await callShop('/products', { next: { revalidate: 60 } });
  return (
    <form action={order}>
      {ordered && <p role="status">Order {ordered} is on its way.</p>}
      {products.map((name) => (
        <button key={name} name="product" value={name}>
          {name}
        </button>
      ))}
    </form>
  );
}
