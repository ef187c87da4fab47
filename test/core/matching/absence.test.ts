import { multipart } from '../../support/client.js';
import { testMatches, testRefusals } from '../../support/matches.js';
import { form, unreadable } from '../../support/requests.js';

testMatches([
  [
    'withoutJSON needs JSON or no body, and null is there',
    (p) => p.withoutJSON('a.b'),
    [{}, { body: '{"a":{"c":1}}' }],
    [{ body: '{"a":{"b":null}}' }, { body: 'a.b' }, { body: '{}\n{"a":{"b":1}}' }],
    [unreadable],
  ],
  [
    'withoutJSON takes a JSONPath',
    (p) => p.withoutJSON('$..password'),
    [{ body: '[{"a":1}]' }],
    [{ body: '[{"a":{"password":""}}]' }],
  ],
  [
    'withoutFormData needs a form or no body',
    (p) => p.withoutFormData('a'),
    [{}, form('ab=1'), { body: 'b=1' }, multipart([['b', '1']])],
    [form('a='), form('a[b]=1'), form('{"a":1}'), { body: '{"b":1}' }, multipart([['a', new Blob([])]])],
    [unreadable],
  ],
  [
    'withoutQueryParam sees bracketed names',
    (p) => p.withoutQueryParam('filter'),
    [{ path: '/?filters[owner]=me' }],
    [{ path: '/?filter[owner]=me' }, { path: '/?filter%5B%5D=me' }],
  ],
  [
    'withoutCookie',
    (p) => p.withoutCookie('a'),
    [{}, { headers: { cookie: 'b=a' } }],
    [{ headers: { cookie: 'b=1; a=' } }],
  ],
]);

testRefusals([['a value for withoutJSON', (p) => p.withoutJSON('a', 1), /predicate/]]);
