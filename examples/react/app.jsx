import {
  QueryClient,
  QueryClientProvider,
  useMutation,
  useQuery,
  useQueryClient,
} from '@tanstack/react-query';
import axios from 'axios';
import { useEffect, useState } from 'react';

const shop = axios.create({ baseURL: 'https://localhost:8443' });

async function fetchUser() {
  const response = await fetch('/api/me');
  return response.ok ? response.json() : null;
}

function Account() {
  const client = useQueryClient();
  const user = useQuery({ queryKey: ['me'], queryFn: fetchUser });
  const login = useMutation({
    mutationFn: () => fetch('/api/login', { method: 'POST', body: JSON.stringify({ name: 'admin' }) }),
    onSuccess: () => client.invalidateQueries({ queryKey: ['me'] }),
  });
  if (user.data) return <p>Signed in as {user.data.name}</p>;
  return user.isPending ? null : <button onClick={() => login.mutate()}>Sign in</button>;
}

function Orders() {
  const orders = useQuery({
    queryKey: ['orders'],
    queryFn: async () => (await shop.get('/orders')).data,
    refetchInterval: 30_000,
  });
  if (orders.isError) return <p role="alert">The orders could not be loaded</p>;
  return (
    <ul>
      {orders.data?.map(({ id, state }) => (
        <li key={id}>
          Order {id} is {state}
        </li>
      ))}
    </ul>
  );
}

export function App() {
  const [client] = useState(() => new QueryClient({ defaultOptions: { queries: { retry: false } } }));
  // Nothing catches this refetch, so a server that cut it off would fail the run.
  useEffect(() => () => void client.fetchQuery({ queryKey: ['me', 'last'], queryFn: fetchUser }), [client]);
  return (
    <QueryClientProvider client={client}>
      <Account />
      <Orders />
    </QueryClientProvider>
  );
}
