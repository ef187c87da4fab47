import { callShop } from '../../shop.js';

export async function GET(request) {
  try {
    const { count } = await callShop(`/stock/${request.nextUrl.searchParams.get('product')}`);
    return Response.json({ available: count > 0 });
  } catch {
    return Response.json({ error: 'The shop is down.' }, { status: 503 });
  }
}
