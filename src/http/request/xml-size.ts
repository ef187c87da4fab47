import { undecided, type Unread } from './request-record.js';

// The parser makes a DOM, which takes far more memory than the text. So a document is counted before it is parsed.

const MAX_NODES = 300_000;
const MAX_REFERENCES = 2_000_000;

const ENDINGS: Readonly<Record<string, string>> = { '<![CDATA[': ']]>', '<!--': '-->', '<?': '?>' };

/** Says so if a document is past a limit. */
export function whyTooLarge(xml: string): Unread | undefined {
  if (xml.length < MAX_NODES || !/^\s*</.test(xml)) return undefined;
  const marks = /<!\[CDATA\[|<!--|<[?/]?|[>&=]/g;
  let nodes = 0;
  let references = 0;
  let inTag = false;
  for (let found = marks.exec(xml); found; found = marks.exec(xml)) {
    const [mark] = found;
    const ending = ENDINGS[mark];
    if (mark === '<' || mark === '>') inTag = mark === '<';
    if (mark === '&') references++;
    else if (mark === '<' || ending || (mark === '=' && inTag)) nodes++;
    if (nodes > MAX_NODES)
      return undecided('the body is past the limit of 300,000 elements and attributes in XML');
    if (references > MAX_REFERENCES)
      return undecided('the body is past the limit of 2,000,000 references such as &amp; in XML');
    if (!ending) continue;
    marks.lastIndex = xml.indexOf(ending, marks.lastIndex);
    if (marks.lastIndex < 0) break;
  }
  return undefined;
}
