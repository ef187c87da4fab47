/** Calls the shop's API. */
export async function callShop(path, init) {
  const response = await fetch(`https://api.shop.test${path}`, init);
  if (!response.ok) throw new Error(`The shop answered ${response.status}.`);
  return response.json();
}
