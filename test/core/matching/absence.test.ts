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
    [{ path: '/?filter.owner=me' }],
  ],
  [
    'withoutFormData is undecided for another spelling',
    (p) => p.withoutFormData('it[0].pw'),
    [form('it[1][pw]=s'), form('it[0][pws]=s'), form('it=s')],
    [form('it[0].pw=s')],
    ['it[0][pw]=s', 'it[][pw]=s', 'it.pw=s'].map(form),
  ],
  [
    'a name with [] means that spelling',
    (p) => p.withoutFormData('id[]'),
    [form('id=1&id=2')],
    [form('id[]=1')],
  ],
  [
    'withoutCookie',
    (p) => p.withoutCookie('a'),
    [{}, { headers: { cookie: 'b=a' } }],
    [{ headers: { cookie: 'b=1; a=' } }],
  ],
]);

testRefusals([
  ['a pair for withoutQueryParam', (p) => p.withoutQueryParam('a=1'), /has a value/],
  ['a value for withoutJSON', (p) => p.withoutJSON('a', 1), /predicate/],
]);
