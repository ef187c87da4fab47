// In a recorded request, each placeholder becomes a slot. That is plain text in any syntax, so that a body still parses.

const SLOT = /webmocks0slot0([\da-f]+)x/g;
const START = 'webmocks0slot0';

export function slotFor(name: string): string {
  return `${START}${Buffer.from(name).toString('hex')}x`;
}

export function hasSlot(text: string): boolean {
  return text.includes(START);
}

export function namesOfSlots(text: string): string[] {
  return Array.from(text.matchAll(SLOT), ([, digits = '']) => nameOf(digits));
}

/** The name, if a text is one slot and no more. */
export function soleSlot(text: string): string | undefined {
  const [name] = namesOfSlots(text);
  return name !== undefined && slotFor(name) === text ? name : undefined;
}

/** For reports. */
export function showSlots(text: string): string {
  return text.replace(SLOT, (_, digits: string) => `{{${nameOf(digits)}}}`);
}

/** Whether a text is the recorded one, with something in each slot that `fits` accepts. */
export function fitsAround(
  recorded: string,
  sent: string,
  fits: (name: string, value: string) => boolean,
): boolean {
  const [first = '', ...rest] = recorded.split(SLOT);
  if (!sent.startsWith(first)) return false;
  let at = first.length;
  for (let i = 0; i < rest.length; i += 2) {
    const after = rest[i + 1] ?? '';
    const end = i + 2 === rest.length ? sent.length - after.length : sent.indexOf(after, at);
    if (end < at || !sent.startsWith(after, end) || !fits(nameOf(rest[i] ?? ''), sent.slice(at, end)))
      return false;
    at = end + after.length;
  }
  return at === sent.length;
}

function nameOf(digits: string): string {
  return Buffer.from(digits, 'hex').toString();
}
