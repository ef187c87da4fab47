const QUERY = 'query Profile($login: String!) { user(login: $login) { name } }';

interface Result {
  data?: { user: { name: string } | null } | null;
  errors?: { message: string }[];
}

export async function nameOf(url: string, login: string): Promise<string | undefined> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ query: QUERY, variables: { login } }),
  });
  const { data, errors } = (await response.json()) as Result;
  if (errors) throw new Error(errors[0]?.message);
  return data?.user?.name;
}
