export interface Order {
  id: number;
  sku: string;
  qty: number;
}

/** A client of the API that `shop.yaml` describes. */
export class Orders {
  constructor(private readonly baseURL: string) {}

  async find(id: number): Promise<Order | undefined> {
    const response = await fetch(`${this.baseURL}/v1/orders/${id}`);
    const body: unknown = await response.json();
    return response.status === 404 ? undefined : (body as Order);
  }

  async place(sku: string, qty: number): Promise<Order> {
    const response = await fetch(`${this.baseURL}/v1/orders`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ sku, qty }),
    });
    return (await response.json()) as Order;
  }
}
