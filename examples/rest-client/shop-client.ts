export interface Order {
  id: number;
  sku: string;
}

export class ShopClient {
  constructor(
    private readonly baseURL: string,
    private readonly token: string,
  ) {}

  async create(sku: string): Promise<Order> {
    const response = await this.#send('POST', '/orders', { sku });
    if (!response.ok) throw new Error(`The order was refused with ${response.status}.`);
    return (await response.json()) as Order;
  }

  async find(id: number): Promise<Order | undefined> {
    const response = await this.#send('GET', `/orders/${id}`);
    return response.status === 404 ? undefined : ((await response.json()) as Order);
  }

  #send(method: string, path: string, body?: object): Promise<Response> {
    const headers = { Authorization: `Bearer ${this.token}`, 'Content-Type': 'application/json' };
    return fetch(this.baseURL + path, { method, headers, body: JSON.stringify(body) });
  }
}
