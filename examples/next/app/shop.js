/** Calls the shop's API. An answer that Next.js had cached would be shown to every test. */
export async function callShop(path, init) {
  const response = await fetch(`https://api.shop.test${path}`, { ...init, cache: 'no-store' });
  if (!response.ok) throw new Error(`The shop answered ${response.status}.`);
  return response.json();
}
