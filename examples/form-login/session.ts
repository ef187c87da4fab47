/** Logs in through a form, and gives a function that fetches pages with the session's cookies. */
export async function logIn(
  baseURL: string,
  user: string,
  password: string,
): Promise<(path: string) => Promise<string>> {
  const body = new URLSearchParams({ user, password });
  const response = await fetch(`${baseURL}/login`, { method: 'POST', body, redirect: 'manual' });
  if (response.status !== 303) throw new Error('Wrong user or password.');

  const cookies = response.headers.getSetCookie().map((line) => line.split(';')[0]);
  return async (path) => (await fetch(baseURL + path, { headers: { Cookie: cookies.join('; ') } })).text();
}
